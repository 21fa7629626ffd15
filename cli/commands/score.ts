import { Argument, type Command } from "commander";
import type { Explanation, Scores } from "../../client/scores.ts";
import { integer, positiveNumber, take } from "../arguments.ts";
import { connect, groupId } from "../connect.ts";
import { show } from "../output.ts";
import { summaryLines } from "../summary.ts";
import { table } from "../table.ts";
import { ruleCommands } from "./score-rules.ts";

const THREAD_COMMANDS = [
  ["mute", "muted", "have a thread count as read, replies to come too"],
  ["watch", "watched", "raise a thread, replies to come too"],
  ["unmute", "normal", "stop muting or watching a thread"],
] as const;

export function scoreCommands(program: Command): void {
  const score = program.command("score").description("explain scores, and make the rules that give them");
  const onArticle = (name: string, description: string): Command =>
    score
      .command(name)
      .description(description)
      .argument("<group>")
      .argument("<number>", "the article", positiveNumber);

  onArticle("explain", "show every rule that touches an article").action(
    (_group, _number, _options, command: Command) =>
      explained(command, (scores, id, number) => scores.explain(id, number)),
  );

  for (const [name, sign] of [
    ["raise", 1],
    ["lower", -1],
  ] as const) {
    onArticle(name, `${name} articles like this one`)
      .addArgument(new Argument("<by>").choices(["author", "subject", "thread", "followups"]))
      .argument("[points]", "by how much", positiveNumber, 1000)
      .option("-t, --temporary", "let it expire when it goes unused")
      .option("--all", "in every group")
      .action(
        (
          _group,
          _number,
          by: string,
          points: number,
          { temporary, all }: { temporary?: boolean; all?: boolean },
          command: Command,
        ) =>
          explained(command, (scores, id, number) =>
            scores.adjust(id, number, { by, score: sign * points, temporary, scope: all ? "all" : "group" }),
          ),
      );
  }

  for (const [name, state, description] of THREAD_COMMANDS) {
    onArticle(name, description).action((_group, _number, _options, command: Command) =>
      explained(command, (scores, id, number) => scores.setThread(id, number, state)),
    );
  }

  onArticle("set", "set one article's score by hand")
    .argument("[score]", "leave out to hand it back to the rules", integer)
    .action((_group, _number, points: number | undefined, _options, command: Command) =>
      explained(command, (scores, id, number) => scores.setByHand(id, number, points ?? null)),
    );

  ruleCommands(score);

  program
    .command("best")
    .description("list the best unread articles of all groups")
    .option("--topic <path>", "only from this topic")
    .option("--server <name>", "only from this server")
    .option("-n, --limit <count>", "at most so many", positiveNumber, 20)
    .action(async ({ limit, ...where }: { limit: number; topic?: string; server?: string }, command: Command) => {
      const articles = await take(connect(command).scores.best({ ...where, limit: Math.min(limit, 1000) }), limit);
      const lines = articles.map((article) => ({ article }));
      show(command, { articles }, () =>
        lines.length > 0 ? summaryLines(lines, { withGroups: true }) : ["Nothing is unread."],
      );
    });
}

/** Does something to the article that the command's first two arguments name, and shows its score afterwards. */
async function explained(
  command: Command,
  act: (scores: Scores, group: string, number: number) => Promise<Explanation>,
): Promise<void> {
  const [group, number] = command.processedArgs as [string, number];
  const client = connect(command);
  const explanation = await act(client.scores, await groupId(client, group), number);
  const { score, provisional, rules } = explanation;
  const total = [
    score,
    provisional ? "in all, until the body is fetched" : rules.length > 0 ? "in all" : "no rule applies",
  ];
  show(command, explanation, () =>
    table("rll", [...rules.map((rule) => [rule.score, rule.source, rule.rule.replace(/\s+/g, " ")]), total]),
  );
}
