import type { Command } from "commander";
import type { Query, Thread } from "../../client/client.ts";
import { limits } from "../../formats/limits.ts";
import { depthsOf } from "../../formats/summary/depths.ts";
import { gather, positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show, warn } from "../output.ts";
import { summaryLines, type Line } from "../summary.ts";

interface ListOptions extends Query {
  all?: boolean;
  threads?: boolean;
  limit: number;
}

export function listCommand(program: Command): void {
  program
    .command("list")
    .description("list a group's unread and ticked articles")
    .argument("<group>")
    .option("-a, --all", "read articles too")
    .option("-t, --threads", "replies under their parents")
    .option("--hidden", "also those that scores hide")
    .option("--show <mark>", "those with this mark, as in tick or label:NAME")
    .option(
      "--sort <key>",
      "number, date, score, from, subject, lines, recipient, correspondent or labels; -date reverses",
    )
    .option("--label-order <name>", "with --sort labels, the label that comes first; repeat it for the next", gather)
    .option("-f, --format <format>", "a summary format, as in '%n %a %-17.17F %I%s'", unescapeFormat)
    .option("--from <text>", "by this author")
    .option("--to <text>", "to this recipient")
    .option("--subject <text>", "with this in the subject")
    .option("--since <date>", "from this day on, as in 2024-03-01")
    .option("--before <date>", "from before this day")
    .option("-n, --limit <count>", "at most so many articles, or threads", positiveNumber, 100)
    .addHelpText(
      "after",
      "\nIn the second column, ! is ticked, ? dormant, E expirable, Y read by a low\nscore and R read. Scores other than 0 follow, with ~ if they are provisional.",
    )
    .action(async (given: string, { all, threads, limit, ...rest }: ListOptions, command: Command) => {
      const client = connect(command);
      const id = await groupId(client, given);
      const query = { show: all ? "all" : undefined, ...rest, limit: Math.min(limit + 1, 1000) };
      const found = threads
        ? await take(client.threads(id, query), limit + 1)
        : await take(client.articles(id, query), limit + 1);
      const shown = found.slice(0, limit);
      const more = found.length > limit;
      show(command, { [threads ? "threads" : "articles"]: shown, more }, () => {
        if (shown.length === 0)
          return [all || rest.show ? "No such articles." : "No such articles are unread. --all lists read ones too."];
        const lines = shown.flatMap((item) => ("articles" in item ? withDepths(item) : { article: item }));
        return rest.format === undefined ? summaryLines(lines) : lines.map(({ article }) => article.line ?? "");
      });
      if (shown.some((item) => "omitted" in item && item.omitted > 0))
        warn(`a thread is cut at the limit of ${limits.threadArticles} articles; without --threads all are listed.`);
      if (more) warn(`there are more than these ${limit}; raise --limit to see them.`);
    });
}

function withDepths({ articles }: Thread): Line[] {
  const depths = depthsOf(articles);
  return articles.map((article, index) => ({ article, depth: depths[index] }));
}

/** A shell leaves `\n` and `\t` as they are. VM's formats end in a line break, which each line gets here anyway. */
function unescapeFormat(format: string): string {
  return format.replaceAll("\\n", "\n").replaceAll("\\t", "\t").replace(/\n$/, "");
}
