import { readFile } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import type { Destination } from "../../client/splitting.ts";
import { connect, groupId } from "../connect.ts";
import { counted, show, warn } from "../output.ts";
import { table } from "../table.ts";

type RespoolOptions = { to?: string; copy?: boolean; dryRun?: boolean };

export function splitCommands(program: Command): void {
  program
    .command("sources")
    .description("show the mail sources, and how each is doing")
    .action(async (_options: unknown, command: Command) => {
      const result = await connect(command).splitting.sources();
      const { sources } = result;
      if (sources.length === 0) warn('no server has "sources" in the configuration.');
      show(command, result, () => [
        ...table(
          "llll",
          sources.map(({ server, name, state, fetchedAt }) => [server, name, state, fetchedAt ?? "not fetched yet"]),
        ),
        ...sources.flatMap(({ error }) => error ?? []),
      ]);
    });

  program
    .command("split")
    .description("say where a server's split would send a message, and why")
    .argument("<server>")
    .argument("[file]", "one message (default: standard input)")
    .action(async (server: string, file: string | undefined, _options: unknown, command: Command) => {
      const client = connect(command);
      const placed = await client.splitting.place(
        server,
        await (file === undefined ? buffer(process.stdin) : readFile(file)),
      );
      for (const problem of placed.problems) warn(problem);
      show(command, placed, () => destinationLines(placed.destinations));
    });

  program
    .command("respool")
    .description("send stored articles through a split")
    .argument("<group>")
    .argument("[articles]", "a range, as in 1-5,9 (default: all)")
    .option("--to <server>", "whose split and groups to use (default: the group's own)")
    .option("--copy", "leave the articles in this group too")
    .option("-n, --dry-run", "only say where each would go, and why")
    .action(
      async (given: string, articles: string | undefined, { to, copy, dryRun }: RespoolOptions, command: Command) => {
        const client = connect(command);
        const result = await client.splitting.respool(await groupId(client, given), {
          articles,
          server: to,
          copy,
          dryRun,
        });
        for (const problem of result.problems) warn(problem);
        show(command, result, () => [
          ...(dryRun ? result.articles : []).flatMap(({ number, subject, destinations }) => [
            `${number} ${subject}`,
            ...destinationLines(destinations).map((line) => `  ${line}`),
          ]),
          `${dryRun ? "Would respool" : "Respooled"} ${counted(result.count, "article")}.`,
          ...table(
            "rl",
            Object.entries(result.groups).map(([group, count]) => [String(count), group]),
          ),
        ]);
      },
    );
}

function destinationLines(destinations: Destination[]): string[] {
  return destinations.flatMap(({ group, junk, why }) => [
    junk ? `${group} (to expire)` : group,
    ...why.map((each) => `  ${each}`),
  ]);
}
