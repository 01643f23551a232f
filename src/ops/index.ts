export type { Census, OpenOrder, Sum } from './monitor/census'
export {
  type MonitoredInvoices,
  type Routes,
  startWebServer,
  type WebServer,
  type WebServerOptions,
} from './monitor/server'
export { type ChainStatus, createStatusReader, type Health, type Status, type StatusReader } from './monitor/status'
