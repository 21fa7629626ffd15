import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { Argument, type Command } from "commander";
import type { Client } from "../../client/client.ts";
import type { Destination, Draft, Rule, RuleFields } from "../../client/scores.ts";
import { decodeUnlessInDoubt } from "../../formats/saved-file.ts";
import { printRuleProblem } from "../../formats/score/problem.ts";
import { THRESHOLDS } from "../../formats/score/rules.ts";
import { integer, take } from "../arguments.ts";
import { connect, findDaemon, groupId, namedConfig } from "../connect.ts";
import { counted, show, warn } from "../output.ts";
import { summaryLines } from "../summary.ts";
import { table } from "../table.ts";

const PREVIEWED = 20;
const PREVIEW = ["-p, --preview", "only show what it would change"] as const;

interface Options extends Destination, Omit<RuleFields, "key" | "lisp"> {
  preview?: boolean;
  permanent?: boolean;
}

const toFile = (command: Command): Command =>
  command
    .option("-g, --group <group>", "this group's own score file (default: all.SCORE)")
    .option("-f, --file <name>", "this file of the score directory");

const withFields = (command: Command): Command =>
  command
    .option("--type <type>", "s, e, r, f or w (in capitals, case matters); < <= = >= >; before, at or after")
    .option("--header <name>", "with the key extra")
    .option("-t, --temporary", "let it expire when it goes unused")
    .option(...PREVIEW);

export function ruleCommands(score: Command): void {
  score
    .command("list")
    .description("list the rules")
    .option("-g, --group <group>", "only those that apply to this group")
    .option("-f, --file <name>", "only those in this file of the score directory")
    .action(async (options: Options, command: Command) => {
      const client = connect(command);
      const where = await destination(client, options);
      const [rules, { files, scripts }] = await Promise.all([
        take(client.scores.rules({ ...where, limit: 1000 })),
        client.scores.files(where.group),
      ]);
      const chosen = files.filter(({ name }) => (where.file ?? name) === name);
      if (where.file !== undefined && chosen.length === 0) throw new Error(`There is no score file "${where.file}".`);
      show(command, { rules, files: chosen, scripts }, () => {
        const thresholds = chosen.flatMap(({ name, thresholds: set }) =>
          Object.entries(set).map(([key, value]) => `${name}: (${key} ${value})`),
        );
        const lines = [...ruleLines(rules), ...thresholds, ...scripts.map((name) => `script ${name}`)];
        return lines.length > 0 ? lines : ["There are no rules."];
      });
    });

  withFields(toFile(score.command("add").description("add a score entry or an advanced rule")))
    .argument("<key>", "from, subject, body and so on; or a whole advanced rule in Lisp")
    .argument("[match]")
    .argument("[score]", "default: 1000", integer)
    .addHelpText(
      "after",
      `\nExamples:\n  tidings score add subject kiln 50\n  tidings score add lines 500 -20 --type '>'\n  tidings score add '((& ("from" "ada") ("subject" "glaze")) 100)'`,
    )
    .action(
      async (
        key: string,
        match: string | undefined,
        points: number | undefined,
        options: Options,
        command: Command,
      ) => {
        const client = connect(command);
        const { type, header, temporary } = options;
        const what = key.trimStart().startsWith("(") ? { lisp: key } : { key: key.toLowerCase() };
        const add = { ...what, match, score: points, type, header, temporary, ...(await destination(client, options)) };
        await (options.preview
          ? preview(command, client, { add })
          : showRule(command, await client.scores.addRule(add)));
      },
    );

  withFields(score.command("change").description("change a rule").argument("<id>", 'as "score list" gives it'))
    .option("--match <text>", "what it matches")
    .option("--score <points>", "what it adds", integer)
    .option("--lisp <rule>", "an advanced rule in its place")
    .option("--permanent", "keep it for good")
    .action(async (id: string, { preview: tried, permanent, ...given }: Options, command: Command) => {
      const client = connect(command);
      const fields = { ...given, ...(permanent && { temporary: false }) };
      await (tried
        ? preview(command, client, { change: { id, ...fields } })
        : showRule(command, await client.scores.changeRule(id, fields)));
    });

  score
    .command("remove")
    .description("remove a rule or a script")
    .argument("<id>", 'as "score list" gives it, or a script\'s name')
    .option(...PREVIEW)
    .action(async (id: string, options: Options, command: Command) => {
      const client = connect(command);
      const isScript = /\.[jt]s$/.test(id);
      if (options.preview)
        return preview(command, client, isScript ? { script: { name: id, source: null } } : { remove: id });
      await (isScript ? client.scores.removeScript(id) : client.scores.removeRule(id));
      show(command, { removed: id }, () => [`Removed ${id}.`]);
    });

  toFile(score.command("threshold").description("set or remove a threshold"))
    .addArgument(new Argument("<name>").choices(THRESHOLDS))
    .argument("[score]", "leave out to remove it", integer)
    .option(...PREVIEW)
    .action(async (name: string, value: number | undefined, options: Options, command: Command) => {
      const client = connect(command);
      const [where, set] = [await destination(client, options), { [name]: value ?? null }];
      if (options.preview) return preview(command, client, { thresholds: { ...where, set } });
      await client.scores.setThresholds(where, set);
      show(command, set, () => [value === undefined ? `Removed ${name}.` : `Set ${name} to ${value}.`]);
    });

  score
    .command("script")
    .description("copy a script into the rules directory")
    .argument("<file>", "a .ts or .js file")
    .option(...PREVIEW)
    .action(async (file: string, options: Options, command: Command) => {
      const client = connect(command);
      const [name, source] = [basename(file), decodeUnlessInDoubt(await readFile(file))];
      if (options.preview) return preview(command, client, { script: { name, source } });
      await client.scores.saveScript(name, source);
      show(command, { saved: name }, () => [`Saved ${name}.`]);
    });

  score
    .command("types")
    .description("print the type declarations for scripts, to save as tidings.d.ts")
    .action(async () => void process.stdout.write((await import("../score-alone.ts")).scriptDeclarations()));

  toFile(score.command("import").description("import an old kill file as score entries"))
    .argument("<kill-file>", "KILL goes to all.SCORE, and NAME.KILL to NAME.SCORE")
    .action(async (path: string, options: Options, command: Command) => {
      const client = connect(command);
      const namesake = /^(.+)\.KILL$/.exec(basename(path))?.[1];
      const where =
        options.group || options.file || !namesake ? await destination(client, options) : { file: `${namesake}.SCORE` };
      const imported = await client.scores.importKillFile(where, await readFile(path));
      for (const problem of imported.problems) warn(printRuleProblem({ file: path, ...problem }));
      show(command, imported, () => [`Added ${counted(imported.added, "rule")} to ${imported.file}.`]);
    });

  score
    .command("check")
    .description("report faults in score files and scripts; the exit status is 1 if there are any")
    .action(async (_options: unknown, command: Command) => {
      const running = await findDaemon(command)?.scores.check();
      const problems =
        running?.problems ?? (await (await import("../score-alone.ts")).checkRules(namedConfig(command)));
      show(command, { problems }, () =>
        problems.length > 0 ? problems.map(printRuleProblem) : ["The rules are sound."],
      );
      if (problems.length > 0) process.exitCode = 1;
    });
}

async function destination(client: Client, { file, group }: Destination): Promise<Destination> {
  return { file, group: group === undefined ? undefined : await groupId(client, group) };
}

function ruleLines(rules: Rule[]): string[] {
  return table(
    "llll",
    rules.map(({ id, line, key, lisp }) => [id, `line ${line}`, key ?? "", lisp.replace(/\s+/g, " ")]),
  );
}

function showRule(command: Command, rule: Rule): void {
  show(command, rule, () => ruleLines([rule]));
}

async function preview(command: Command, client: Client, draft: Draft): Promise<void> {
  const result = await client.scores.preview({ ...draft, limit: PREVIEWED });
  for (const problem of result.problems) warn(printRuleProblem(problem));
  const lines = result.articles.map(({ after, ...article }) => {
    const effects = [...(after.hidden ? ["hidden"] : after.lowScore ? ["read"] : []), ...after.add];
    return { article, note: `${article.score} → ${[after.score, ...effects].join(" ")}` };
  });
  show(command, result, () => [
    ...summaryLines(lines, { withGroups: true }),
    `${counted(result.total, "article")} would change. Nothing was saved.`,
  ]);
}
