import pino, { type Logger } from "pino";

const UNWRITTEN_LOG = 1024 * 1024;

/** Lines of JSON on standard error. */
export function openLog(): Logger {
  return pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    // A log on a full disk loses lines, and must not end the daemon.
    pino.destination({ dest: 2, sync: true, maxLength: UNWRITTEN_LOG }).on("error", () => {}),
  );
}
