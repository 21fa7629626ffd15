import { setFlagsFromString } from "node:v8";
import type { Command } from "commander";
import { defaultConfigFile } from "../../config/places.ts";
import { messageOf } from "../../formats/errors.ts";
import { namedConfig } from "../connect.ts";

/** All that was confirmed is on disk already, so a back end that will not close is not waited for. */
const STOPPING_TIME = 4000;

export function serveCommand(program: Command): void {
  program
    .command("serve")
    .description("run the daemon; the first start writes a configuration")
    .action((_options: unknown, command: Command) => serve(namedConfig(command)));
}

async function serve(namedFile: string | undefined): Promise<void> {
  process.umask(0o077);
  // On a machine with much memory, V8 lets each thread's heap grow fourfold before it collects.
  setFlagsFromString("--heap-growing-percent=30");
  const stopped = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  const [{ startApp }, { writeFirstConfig }, { default: pino }] = await Promise.all([
    import("../../app.ts"),
    import("../../config/first-start.ts"),
    import("pino"),
  ]);
  const log = pino(
    { base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (level) => ({ level }) } },
    pino.destination({ dest: 2, sync: true }),
  );
  // One careless back end must not take the other servers down with it.
  process.on("unhandledRejection", (error) =>
    log.error({ stack: error instanceof Error && error.stack }, messageOf(error)),
  );

  const file = namedFile ?? defaultConfigFile();
  const first = namedFile === undefined && writeFirstConfig(file, new Date());
  const app = await startApp(file, log);
  process.stdout.write(`${app.nntpAddress ? `nntp on ${app.nntpAddress}\n` : ""}listening on ${app.url}\n`);
  if (first) {
    const tidings = process.env.npm_lifecycle_event ? "npx tidings" : "tidings";
    process.stderr.write(
      `Wrote ${file}.\nTo learn the basics, run this in another terminal: ${tidings} open\nOr, without a browser: ${tidings} read help:tidings\n`,
    );
  }

  await stopped;
  setTimeout(() => process.exit(0), STOPPING_TIME);
  await app.close();
  process.exit(0);
}
