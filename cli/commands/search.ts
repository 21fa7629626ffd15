import type { Command } from "commander";
import type { Client, Results } from "../../client/client.ts";
import { positiveNumber } from "../arguments.ts";
import { connect } from "../connect.ts";
import { show, warn } from "../output.ts";
import { summaryLines } from "../summary.ts";
import { clip } from "../table.ts";

interface SearchOptions {
  sort?: string;
  snippets?: boolean;
  limit: number;
  save?: string;
}

const HELP = `
Examples:
  tidings search kiln from:ada since:2024-03-01
  tidings search '"fire the kiln" or glaz*'
  tidings search kiln not mark:read
  tidings search -- kiln -electric
  tidings search --save ticked mark:tick

Fields: from:, to:, subject:, body:, id:, group:, mark:, label:, since:,
before: and score:, as in 'score:>10'.`;

export function searchCommand(program: Command): void {
  program
    .command("search")
    .description("search all groups, or save a search as a group")
    .argument("<query...>")
    .option("--sort <key>", "-date (the default), date, -score, score or relevance")
    .option("-s, --snippets", "show the text around the first match")
    .option("-n, --limit <count>", "at most so many articles", positiveNumber, 50)
    .option("--save <name>", "make it a group that keeps itself up to date")
    .addHelpText("after", HELP)
    .action(async (words: string[], { save, ...options }: SearchOptions, command: Command) => {
      const [client, query] = [connect(command), words.join(" ")];
      if (save !== undefined) {
        const group = await client.saveSearch({ name: save, query });
        return show(command, group, () => [`Saved as ${group.id}.`]);
      }
      const results = await gather(client, query, options);
      const { articles, total, complete } = results;
      show(command, results, () => (articles.length > 0 ? linesOf(results) : ["No article matches."]));
      if (total > articles.length) warn(`these are ${articles.length} of ${total}; raise --limit to see more.`);
      if (!complete) warn("the index is still catching up, so more may match.");
    });
}

async function gather(client: Client, query: string, { limit, ...options }: SearchOptions): Promise<Results> {
  const page = (wanted: number, cursor?: string): Promise<Results> =>
    client.search(query, { ...options, limit: Math.min(wanted, 1000), cursor });
  const results = await page(limit);
  while (results.next !== null && results.articles.length < limit) {
    const { articles, next } = await page(limit - results.articles.length, results.next);
    results.articles.push(...articles);
    results.next = next;
  }
  return results;
}

function linesOf({ articles }: Results): string[] {
  const lines = summaryLines(
    articles.map((article) => ({ article })),
    { withGroups: true },
  );
  return lines.flatMap((line, index) => {
    const text = articles[index]?.snippet?.text;
    return text ? [line, clip(`    ${text}`, process.stdout.columns || Infinity)] : line;
  });
}
