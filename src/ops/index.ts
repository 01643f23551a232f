export { type MonitoredInvoices, startWebServer } from './monitor/server'
export type { StatusReader } from './monitor/status'
