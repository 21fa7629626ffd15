import { readFile, stat, writeFile } from "node:fs/promises";
import type { Command } from "commander";
import type { GnusImport } from "../../client/client.ts";
import { codeOf, messageOf } from "../../formats/errors.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { gather } from "../arguments.ts";
import { findDaemon, namedConfig } from "../connect.ts";
import { counted, show, wantsJson, warn } from "../output.ts";

const PLACES_SHOWN = 5;
const MATCHES = {
  hand: "by --map",
  earlier: "as before",
  place: "by host or path",
  name: "by name",
  backend: "as the only one of its kind",
};

/** Register it after the commands that make `export`. */
export function gnusCommands(program: Command): void {
  program
    .command("import")
    .description("take in your state from another program")
    .command("gnus")
    .description("take in levels, marks, topics and parameters; the daemon need not be running")
    .argument("<newsrc>", "a .newsrc.eld, or any reader's .newsrc")
    .option(
      "--map <gnus=server>",
      "our server for one of Gnus's, as in native=news or nnimap+work=work; may be repeated",
      gather,
    )
    .option("--expire", "let Gnus's expiry parameters delete or move old mail (default: they are paused)")
    .option("-n, --dry-run", "only tell what would be done")
    .action(async (path: string, options: { map?: string[]; dryRun?: boolean; expire?: boolean }, command: Command) => {
      const file = await readNewsrc(path);
      const mover = findDaemon(command) ?? (await alone(command));
      const report = await mover.importNewsrc(file, options);
      show(command, report, () => [
        ...reportLines(report),
        ...(options.dryRun ? ["", "This was a dry run: nothing was changed."] : []),
      ]);
    });

  program.commands
    .find((command) => command.name() === "export")
    ?.command("newsrc")
    .description("write one server's groups as a .newsrc for Gnus, slrn or tin; the daemon need not be running")
    .argument("[file]", "a new file (default: print it)")
    .option("--server <name>", "the server (default: the only news server)")
    .action(async (path: string | undefined, { server }: { server?: string }, command: Command) => {
      const exported = await (findDaemon(command) ?? (await alone(command))).exportNewsrc(server);
      if (path !== undefined) await writeNew(path, exported.text);
      if (wantsJson(command)) return show(command, exported, () => []);
      grouped(exported.warnings).forEach(warn);
      if (path === undefined) process.stdout.write(exported.text);
    });
}

async function alone(command: Command): ReturnType<typeof import("../gnus-alone.ts").withoutDaemon> {
  return (await import("../gnus-alone.ts")).withoutDaemon(namedConfig(command));
}

async function readNewsrc(path: string): Promise<Uint8Array> {
  try {
    if ((await stat(path)).size > limits.newsrcBytes) throw new Error(`it is over ${printBytes(limits.newsrcBytes)}`);
    return await readFile(path);
  } catch (error) {
    const cause = { ENOENT: "there is no such file", EISDIR: "it is a folder" }[codeOf(error) ?? ""];
    throw new Error(`${path} cannot be read: ${cause ?? messageOf(error)}.`, { cause: error });
  }
}

/** A .newsrc that is there already may be the only record of what another reader has read. */
async function writeNew(path: string, text: string): Promise<void> {
  await writeFile(path, text, { flag: "wx", mode: 0o600 }).catch((error: unknown) => {
    const cause = codeOf(error) === "EEXIST" ? "it exists. Move it away first" : messageOf(error);
    throw new Error(`${path} was not written: ${cause}.`, { cause: error });
  });
}

function reportLines({ servers, topics, configuration, omissions, advice }: GnusImport): string[] {
  const lines = servers.map(({ gnus, server, waiting, matchedBy, groups }) => {
    const fate = waiting ? "kept until you add the server" : `matched ${MATCHES[matchedBy ?? "name"]} to the server`;
    return `${gnus}: ${counted(groups, "group")}, ${fate} "${server}"`;
  });
  lines.push(counted(topics, "topic"));
  if (configuration !== null) {
    lines.push("", 'Add this to the configuration, then run "tidings reload" or start the daemon.');
    lines.push("If you have one of these servers already, import again with --map GNUS=SERVER.");
    lines.push("", configuration.trimEnd());
  }
  if (omissions.length > 0) lines.push("", "Not carried over:", ...grouped(omissions).map((line) => `  ${line}`));
  return [...lines, ...advice.flatMap((line) => ["", line])];
}

/** A line for each reason, with the first few places that it holds for. */
function grouped(omissions: GnusImport["omissions"]): string[] {
  const places = new Map<string, string[]>();
  for (const { where, why } of omissions) {
    if (!places.get(why)?.push(where)) places.set(why, [where]);
  }
  return Array.from(places, ([why, all]) => {
    const more = all.length > PLACES_SHOWN ? ` and ${all.length - PLACES_SHOWN} more (see --json)` : "";
    return `${all.slice(0, PLACES_SHOWN).join(", ")}${more}: ${why}`;
  });
}
