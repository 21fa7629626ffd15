import type { Command } from "commander";
import { positiveNumber } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { counted, show, warn } from "../output.ts";

export function mailCommands(program: Command): void {
  for (const [how, done] of [
    ["move", "Moved"],
    ["copy", "Copied"],
  ] as const) {
    program
      .command(how)
      .description(`${how} articles to another group, with their marks`)
      .argument("<group>")
      .argument("<articles>", "a range, as in 1-5,9")
      .argument("<target>", "a group that can be written to")
      .action(async (given: string, articles: string, target: string, _options: unknown, command: Command) => {
        const client = connect(command);
        const [from, to] = [await groupId(client, given), await groupId(client, target)];
        const result = await client.mail[how](from, articles, to);
        show(command, result, () => [
          `${done} ${counted(result.count, "article")} to ${to}${result.articles && ` as ${result.articles}`}.`,
        ]);
      });
  }

  program
    .command("expunge")
    .description('remove, for good, the articles that have the mark "deleted"')
    .argument("<group>")
    .argument("[articles]", "only within this range")
    .action(async (given: string, articles: string | undefined, _options: unknown, command: Command) => {
      const client = connect(command);
      const result = await client.mail.expunge(await groupId(client, given), articles);
      show(command, result, () => [`Removed ${counted(result.count, "article")}.`]);
    });

  program
    .command("expire")
    .description("expire the articles that are due")
    .argument("[group]", "default: every group")
    .option("-n, --dry-run", "only say what would go, and where")
    .action(async (given: string | undefined, { dryRun }: { dryRun?: boolean }, command: Command) => {
      const client = connect(command);
      const result = await client.mail.expire({ group: given && (await groupId(client, given)), dryRun });
      for (const { group, error } of result.groups) if (error !== null) warn(`${group}: ${error}`);
      if (result.groups.some(({ error }) => error !== null)) process.exitCode = 1;
      const lines = result.groups
        .filter(({ error }) => error === null)
        .map(
          ({ group, articles, fate, paused }) =>
            `${group} ${articles}: ${dryRun || paused ? "would be " : ""}${FATES[fate] ?? `moved to ${fate}`}${paused ? ", but expiry-paused is set" : ""}`,
        );
      show(command, result, () => (result.groups.length > 0 ? lines : ["Nothing is due."]));
    });

  program
    .command("save")
    .description("append articles, or a whole group, to an mbox file")
    .argument("<group>")
    .argument("<file>", 'made if need be; "-" prints the mbox')
    .argument("[articles]", "a range; these get the mark save. Default: all, left unmarked")
    .action(async (given: string, file: string, articles: string | undefined, _options: unknown, command: Command) => {
      const client = connect(command);
      const count = await (
        await import("../save-mbox.ts")
      ).saveMbox(client, await groupId(client, given), articles, file);
      if (file !== "-") show(command, { file, count }, () => [`Saved ${counted(count, "article")} to ${file}.`]);
    });

  pendingCommands(program.command("moves"));
  folderCommands(program.command("folder").description("make, rename and delete groups in a mail store"));
}

const FATES: Record<string, string> = { delete: "deleted", forget: "forgotten" };

function pendingCommands(moves: Command): void {
  moves
    .description("list the moves and copies that are not finished")
    .action(async (_options: unknown, command: Command) => {
      const result = await connect(command).mail.pending();
      const lines = result.transfers.map(
        ({ id, kind, count, from, to }) => `${id}  ${kind} ${counted(count, "article")} from ${from} to ${to}`,
      );
      show(command, result, () => (lines.length > 0 ? lines : ["Nothing is on its way."]));
    });

  moves
    .command("cancel")
    .description("give up the rest of one; those articles stay where they are")
    .argument("<id>", 'as "tidings moves" shows it', positiveNumber)
    .action(async (id: number, _options: unknown, command: Command) => {
      const result = await connect(command).mail.cancel(id);
      const doubt = result.inDoubt > 0 ? ` ${result.inDoubt} had set out, and may be in the target too.` : "";
      show(command, result, () => [`Gave up on ${counted(result.count, "article")}.${doubt}`]);
    });
}

function folderCommands(folder: Command): void {
  folder
    .command("create")
    .description("make a group")
    .argument("<id>", "SERVER:NAME")
    .action(async (id: string, _options: unknown, command: Command) => {
      const [, server, name] = /^([^:]+):(.+)$/s.exec(id) ?? [];
      if (server === undefined || name === undefined) throw new Error("Write the new group as SERVER:NAME.");
      show(command, await connect(command).mail.createGroup(server, name), () => [`Made ${id}.`]);
    });

  folder
    .command("rename")
    .description("rename a group; its numbers and marks stay")
    .argument("<group>")
    .argument("<name>", "without the server")
    .action(async (given: string, name: string, _options: unknown, command: Command) => {
      const client = connect(command);
      const group = await client.mail.renameGroup(await groupId(client, given), name);
      show(command, group, () => [`It is now ${group.id}.`]);
    });

  folder
    .command("delete")
    .description("delete an empty group from its store")
    .argument("<group>")
    .option("--force", "destroy its articles too")
    .action(async (given: string, options: { force?: boolean }, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      await client.mail.deleteGroup(id, options);
      show(command, { deleted: id }, () => [`Deleted ${id}.`]);
    });
}
