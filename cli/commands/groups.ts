import type { Command } from "commander";
import type { Group } from "../../client/client.ts";
import { positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show, wantsJson } from "../output.ts";
import { table } from "../table.ts";

interface GroupsOptions {
  all?: boolean;
  level?: string;
  server?: string;
  topic?: string;
}

export function groupCommands(program: Command): void {
  program
    .command("groups")
    .description("list the subscribed groups, or search all that your servers have")
    .argument("[text]", "part of a name, title or description")
    .option("-a, --all", "every level, unsubscribed and killed groups too")
    .option("--level <range>", "these levels, as in 1-2; 8 is new on its server")
    .option("--server <name>", "only this server's")
    .option("--topic <path>", "only those in this topic")
    .action(
      async (
        q: string | undefined,
        { all, level = all ? "1-9" : "1-5", server, topic }: GroupsOptions,
        command: Command,
      ) => {
        const groups = await take(
          connect(command).groups({ q, level, server, topic, ranges: wantsJson(command), limit: 1000 }),
        );
        show(command, { groups }, () =>
          groups.length > 0 ? groupLines(groups) : ['No such groups. Try --all, or "tidings add".'],
        );
      },
    );

  program
    .command("subscribe")
    .description("subscribe to a group, or set its level or topic")
    .argument("<group>")
    .option("--level <level>", "from 1, the most important, to 5 (default: 3, or as it is)", positiveNumber)
    .option("--topic <path>", 'as in Mail/Lists; "" for none')
    .action(async (given: string, options: { level?: number; topic?: string }, command: Command) => {
      const client = connect(command);
      const { id, level } = await client.group(await groupId(client, given), { ranges: false });
      const topic = options.topic === "" ? null : options.topic;
      const group = await client.changeGroup(id, { level: options.level ?? (level <= 5 ? level : 3), topic });
      show(command, group, () => [`${id} is at level ${group.level}${group.topic ? ` in ${group.topic}` : ""}.`]);
    });

  program
    .command("unsubscribe")
    .description("stop fetching a group; its articles and marks stay")
    .argument("<group>")
    .action(async (given: string, _options: unknown, command: Command) => {
      const client = connect(command);
      const group = await client.changeGroup(await groupId(client, given), { level: 6 });
      show(command, group, () => [`Unsubscribed from ${group.id}.`]);
    });

  program
    .command("remove")
    .description("remove a feed or saved search that you added, or a group that its server has lost")
    .argument("<group>")
    .option("--purge", "also drop its stored articles and marks, for good")
    .action(async (given: string, { purge = false }: { purge?: boolean }, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      await client.removeGroup(id, { purge });
      show(command, { removed: id, purge }, () => [`Removed ${id}.`]);
    });

  program
    .command("export")
    .description("write your state in another program's format")
    .command("opml")
    .description("print the feeds as OPML")
    .option("--secrets", "keep the logins and keys in their URLs")
    .action(
      async (options: { secrets?: boolean }, command: Command) =>
        void process.stdout.write(await connect(command).exportOpml(options)),
    );
}

function groupLines(groups: Group[]): string[] {
  const sorted = groups.toSorted((a, b) => (a.topic ?? "").localeCompare(b.topic ?? "") || a.level - b.level);
  const rows = sorted.map(({ id, level, unread, total, estimate, topic, title, description, error, syncedAt }) => [
    ...(syncedAt === null && total === 0 ? ["-", estimate === null ? "-" : `~${estimate}`] : [unread, total]),
    level,
    id,
    topic ?? "",
    error === null ? (title ?? description ?? "") : `! ${error}`,
  ]);
  return table("rrrlll", [
    ["UNREAD", "TOTAL", "LEVEL", "GROUP", groups.some(({ topic }) => topic) ? "TOPIC" : ""],
    ...rows,
  ]);
}
