export { type MonitoredInvoices, type Routes, startWebServer } from './monitor/server'
export type { StatusReader } from './monitor/status'
