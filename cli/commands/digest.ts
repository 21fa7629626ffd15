import type { Command } from "commander";
import { positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { counted, show, warn } from "../output.ts";
import { clip, table } from "../table.ts";

export function digestCommands(program: Command): void {
  program
    .command("digest")
    .description("list the messages in a digest")
    .argument("<group>")
    .argument("<number>", "the digest", positiveNumber)
    .addHelpText("after", '\nRead one with "tidings read GROUP NUMBER --message POSITION".')
    .action(async (given: string, number: number, _options: unknown, command: Command) => {
      const client = connect(command);
      const messages = await take(client.digests.messages(await groupId(client, given), number));
      const rows = messages.map(({ position, from, subject }) => [
        position,
        clip(from.name || from.address, 22),
        subject,
      ]);
      show(command, { messages }, () =>
        rows.length > 0 ? table("rll", rows) : [`Article ${number} holds no messages.`],
      );
    });

  program
    .command("burst")
    .description("file a digest's messages as articles")
    .argument("<group>")
    .argument("<number>", "the digest", positiveNumber)
    .argument("[target]", "default: the digest's own group")
    .action(async (given: string, number: number, target: string | undefined, _options: unknown, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      const to = target === undefined ? id : await groupId(client, target);
      const filed = await client.digests.burst(id, number, to);
      show(command, filed, () => [`Filed ${counted(filed.count, "message")} in ${to}: ${filed.articles}`]);
      filed.problems.forEach(warn);
    });
}
