import type { Command } from "commander";
import { gather, positiveNumber } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show } from "../output.ts";
import { summaryLines } from "../summary.ts";

type Sought = { unread?: boolean; label?: string[]; sameSubject?: boolean; hidden?: boolean };

export function nextCommands(program: Command): void {
  for (const side of ["next", "previous"] as const) {
    program
      .command(side)
      .description(`find the ${side} article: unread, by label or with the same subject`)
      .argument("<group>")
      .argument("<number>", "the article to start from", positiveNumber)
      .option("-u, --unread", "an unread one")
      .option("-l, --label <name>", "with this label; repeat it for any of several", gather)
      .option("-s, --same-subject", "with the same subject")
      .option("--hidden", "also those that scores hide")
      .action(async (given: string, number: number, sought: Sought, command: Command) => {
        const client = connect(command);
        const { article } = await client.neighbour(await groupId(client, given), number, side, sought);
        show(command, { article }, () => (article ? summaryLines([{ article }]) : ["No such article."]));
      });
  }
}
