import type { Command } from "commander";
import type { Client, Query } from "../../client/client.ts";
import { positiveNumber, take } from "../arguments.ts";
import { articleLines, USUAL_HEADERS } from "../article.ts";
import { connect, groupId } from "../connect.ts";
import { harmless, show, wantsJson, warn } from "../output.ts";

interface ReadOptions {
  raw?: boolean;
  attachment?: number;
  peek?: boolean;
  message?: number;
  headers?: string;
  rot13?: boolean;
  charset?: string;
  flowed?: boolean;
  embedded?: boolean;
  hideQuotes?: boolean;
  hideSignature?: boolean;
}

export function readCommand(program: Command): void {
  program
    .command("read")
    .description("show an article and mark it as read")
    .argument("<group>")
    .argument("[number]", "default: the first unread article", positiveNumber)
    .option("-p, --peek", "leave it unread")
    .option("--raw", "print the message's own bytes")
    .option("--attachment <position>", "print this attachment's bytes, counting from 1", positiveNumber)
    .option("-m, --message <position>", "show this message of a digest, counting from 1", positiveNumber)
    .option("--headers <names>", "all, or the headers to show, as in from,list-*")
    .option("--rot13", "rotate the letters by 13")
    .option("--charset <name>", "decode in this charset, whatever the message says")
    .option("--flowed", "join lines as format=flowed, whatever the message says")
    .option("--no-flowed", "keep the lines as they were sent")
    .option("--embedded", "list uuencoded and yEnc files as attachments")
    .option("--hide-quotes", "leave out quoted text")
    .option("--hide-signature", "leave out the signature")
    .action(async (given: string, chosen: number | undefined, options: ReadOptions, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      const number = chosen ?? (await firstUnread(client, id));
      if (number === undefined) return show(command, null, () => [`Nothing is unread in ${id}.`]);

      const { message, attachment } = options;
      const { digests } = client;
      if (attachment)
        printBytes(
          await (message
            ? digests.attachment(id, number, message, attachment)
            : client.attachment(id, number, attachment)),
        );
      else if (options.raw) printBytes(await (message ? digests.raw(id, number, message) : client.raw(id, number)));
      else {
        const query = treatmentsOf(options, wantsJson(command));
        const article = await (message
          ? digests.message(id, number, message, query)
          : client.article(id, number, query));
        const place = `${id} ${number}${message ? `, message ${message}` : ""}`;
        show(command, article, () => articleLines(place, article, hiddenKinds(options)));
        article.problems.forEach(warn);
      }
      // One message is not the whole digest.
      if (!options.peek && !message) await client.mark(id, { articles: String(number), add: ["read"] });
    });
}

function hiddenKinds({ hideQuotes, hideSignature }: ReadOptions): string[] {
  return [...(hideQuotes ? ["quote"] : []), ...(hideSignature ? ["signature"] : [])];
}

function treatmentsOf(options: ReadOptions, asJson: boolean): Query {
  const { headers = asJson ? "all" : USUAL_HEADERS.join(), rot13, charset, flowed, embedded } = options;
  const header = headers === "all" ? [] : headers.split(/[\s,]+/).filter(Boolean);
  return { header, rot13, charset, flowed, embedded, sections: hiddenKinds(options).length > 0 };
}

async function firstUnread(client: Client, id: string): Promise<number | undefined> {
  return (await take(client.articles(id, { without: "read", limit: 1 }), 1))[0]?.number;
}

function printBytes(bytes: Uint8Array): void {
  process.stdout.write(
    process.stdout.isTTY ? harmless(new TextDecoder().decode(bytes).replaceAll("\r\n", "\n")) : bytes,
  );
}
