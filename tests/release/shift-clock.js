// Preloaded into a command, so that it runs at the time of the stored history, whatever today's date is.
const { now } = Date
Date.now = () => now() + Number(process.env.TEST_CLOCK_SHIFT_MS)
