import type { Command } from "commander";
import type { App } from "../../app.ts";
import { defaultConfigFile } from "../../config/places.ts";
import { codeOf, messageOf } from "../../formats/errors.ts";
import { namedConfig } from "../connect.ts";

/** All that was confirmed is on disk already, so a back end that will not close is not waited for. */
const STOPPING_TIME = 4000;
const REOPENING_TIME = 30_000;

export function serveCommand(program: Command): void {
  program
    .command("serve")
    .description("run the daemon; the first start writes a configuration")
    .action((_options: unknown, command: Command) => serve(namedConfig(command)));
}

async function serve(namedFile: string | undefined): Promise<void> {
  process.umask(0o077);
  const { setFlagsFromString } = await import("node:v8");
  // On a machine with much memory, V8 lets each thread's heap grow fourfold before it collects.
  setFlagsFromString("--heap-growing-percent=30");
  // Inlined, "map" and its like have their callers compiled again for each kind of array: 3% of an import.
  setFlagsFromString("--no-turbo-inline-array-builtins");
  const stopped = new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
  const { Workers } = await import("../../daemon/workers/workers.ts");
  const warm = new Workers().warmUp();
  const [{ startApp }, { writeFirstConfig }, { openLog }] = await Promise.all([
    import("../../app.ts"),
    import("../../config/first-start.ts"),
    import("../../daemon/log.ts"),
  ]);
  const log = openLog();
  // One careless back end must not take the other servers down with it.
  process.on("unhandledRejection", (error) =>
    log.error({ stack: error instanceof Error && error.stack }, messageOf(error)),
  );

  const file = namedFile ?? defaultConfigFile();
  const first = namedFile === undefined && writeFirstConfig(file, new Date());
  const start = async (workers?: typeof warm): Promise<App> => {
    const started = await startApp(file, log, undefined, workers).catch(adviseOnDamage);
    const { nntpAddress, url } = started;
    process.stdout.write(`${nntpAddress ? `nntp on ${nntpAddress}\n` : ""}listening on ${url}\n`);
    return started;
  };
  let app = await start(warm);
  if (first) {
    const tidings = process.env.npm_lifecycle_event ? "npx tidings" : "tidings";
    process.stderr.write(
      `Wrote ${file}.\nTo learn the basics, run this in another terminal: ${tidings} open\nOr, without a browser: ${tidings} read help:tidings\n`,
    );
  }

  while (await Promise.race([stopped.then(() => false), app.outdated.then(() => true)])) {
    log.info("Starting again, to put another database in place.");
    const stuck = setTimeout(() => {
      log.error("A back end will not close. Start tidings again.");
      process.exit(1);
    }, REOPENING_TIME);
    await app.close().finally(() => clearTimeout(stuck));
    app = await start();
  }
  setTimeout(() => process.exit(0), STOPPING_TIME);
  await app.close();
  process.exit(0);
}

/** Damage that only shows halfway through the start has been noted, and is dealt with by the next. */
function adviseOnDamage(error: unknown): never {
  if (!codeOf(error)?.startsWith("SQLITE_CORRUPT")) throw error;
  throw new Error(`${messageOf(error)} Start tidings again: it sets the file aside, and rescues what can be read.`);
}
