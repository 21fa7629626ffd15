import type { Command } from "commander";
import type { Client } from "../../client/client.ts";
import { positiveNumber } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show, warn } from "../output.ts";

export function markCommands(program: Command): void {
  program
    .command("mark")
    .description("add or remove marks")
    .argument("<group>")
    .argument("<articles>", "a range, as in 1-5,9")
    .argument("[marks...]", "read (the default), tick, dormant, expire, label:NAME and others; unread removes read")
    .option("-r, --remove <marks...>", "marks to remove")
    .option("-t, --thread", "also the rest of these articles' threads")
    .option("-s, --subject", "also the articles with the same subjects")
    .action(
      async (
        given: string,
        articles: string,
        marks: string[],
        options: { remove?: string[]; thread?: boolean; subject?: boolean },
        command: Command,
      ) => {
        const client = connect(command);
        const id = await groupId(client, given);
        const add = marks.length === 0 && !options.remove ? ["read"] : marks.filter((mark) => mark !== "unread");
        const remove = [...(options.remove ?? []), ...(marks.includes("unread") ? ["read"] : [])];
        const before = await client.status();
        const marked = await client.mark(id, {
          articles,
          add,
          remove,
          threads: options.thread,
          subjects: options.subject,
        });
        if (marked.seq === before.seq) warn("nothing changed: the articles are not there, or were marked so already.");
        await report(command, client, id, marked);
      },
    );

  program
    .command("catchup")
    .description("mark a whole group as read")
    .argument("<group>")
    .option("--through <number>", "only up to this article", positiveNumber)
    .option("-a, --all", "also remove tick and dormant marks")
    .action(async (given: string, options: { through?: number; all?: boolean }, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      await report(command, client, id, await client.catchUp(id, options));
    });

  program
    .command("undo")
    .description("take back the latest change of marks")
    .action(async (_options: unknown, command: Command) =>
      show(command, await connect(command).undo(), () => ["Undone."]),
    );
}

async function report(command: Command, client: Client, id: string, { seq }: { seq: number }): Promise<void> {
  const { unread, total } = await client.group(id, { ranges: false });
  show(command, { seq, group: id, unread, total }, () => [`${id}: ${unread} of ${total} unread`]);
}
