import type { Command } from "commander";
import type { Article, Client } from "../../client/client.ts";
import { positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { harmless, show, warn } from "../output.ts";

const SHOWN_HEADERS = ["From", "To", "Cc", "Newsgroups", "Date", "Subject"];

interface ReadOptions {
  raw?: boolean;
  attachment?: number;
  peek?: boolean;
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
    .action(async (given: string, chosen: number | undefined, options: ReadOptions, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      const number = chosen ?? (await firstUnread(client, id));
      if (number === undefined) return show(command, null, () => [`Nothing is unread in ${id}.`]);

      if (options.attachment) printBytes(await client.attachment(id, number, options.attachment));
      else if (options.raw) printBytes(await client.raw(id, number));
      else {
        const article = await client.article(id, number);
        show(command, article, () => articleLines(article));
        article.problems.forEach(warn);
      }
      if (!options.peek) await client.mark(id, { articles: String(number), add: ["read"] });
    });
}

async function firstUnread(client: Client, id: string): Promise<number | undefined> {
  return (await take(client.articles(id, { without: "read", limit: 1 }), 1))[0]?.number;
}

function printBytes(bytes: Uint8Array): void {
  process.stdout.write(
    process.stdout.isTTY ? harmless(new TextDecoder().decode(bytes).replaceAll("\r\n", "\n")) : bytes,
  );
}

function articleLines({ group, number, headers, link, text, attachments }: Article): string[] {
  const shown = SHOWN_HEADERS.flatMap((wanted) =>
    headers
      .filter(({ name }) => name.toLowerCase() === wanted.toLowerCase())
      .map(({ value }) => `${wanted}: ${value.replace(/\s+/g, " ").replace(/^"(.*)" <>$/, "$1")}`),
  );
  return [
    `Article: ${group} ${number}`,
    ...shown,
    ...(link ? [`Link: ${link}`] : []),
    ...attachments.map(
      ({ filename, contentType, bytes, remote, url }, index) =>
        `Attachment ${index + 1}: ${filename} (${contentType}, ${remote ? url : `${bytes} bytes`})`,
    ),
    "",
    text.trimEnd(),
  ];
}
