import { parseOverview } from "../../../formats/overview.ts";
import type { Key, MatchType, Rule, RuleProblem, Threshold } from "../../../formats/score/rules.ts";
import type { Edition, ScoredGroup } from "../terms.ts";
import { bookOf, type Book } from "./book.ts";
import { ruleSetOf } from "./rule-set.ts";

// The rules as clients see them.

export interface ListedRule {
  id: string;
  file: string;
  line: number;
  /** The rule as it stands in its file. */
  lisp: string;
  score: number;
  temporary: boolean;
  /** These four are null in an advanced rule. */
  key: Key | null;
  match: string | number | null;
  type: MatchType | null;
  header: string | null;
}

export interface ListedFile {
  name: string;
  rules: number;
  readOnly: boolean;
  thresholds: Partial<Record<Threshold, number>>;
}

export interface RuleQuery {
  group?: ScoredGroup;
  file?: string;
  /** Only the rule that starts here, has this id, or matches one of these texts. */
  start?: number;
  id?: string;
  matches?: string[];
  skip: number;
  limit: number;
}

export async function listRules(
  edition: Edition,
  { group, file, start, id, matches, skip, limit }: RuleQuery,
): Promise<ListedRule[]> {
  const book = await bookOf(edition);
  const files = group ? ruleSetOf(book, group).files : book.allFiles().map((loaded) => loaded.file);
  const wanted = matches && new Set<unknown>(matches);
  return files
    .filter(({ name }) => file === undefined || name === file)
    .flatMap(({ rules }) => rules)
    .filter((rule) => (start ?? rule.start) === rule.start && (id === undefined || book.idOf(rule) === id))
    .filter(({ condition }) => !wanted || (condition.kind === "test" && wanted.has(condition.match)))
    .slice(skip, skip + limit)
    .map((rule) => listed(book, rule));
}

function listed(book: Book, rule: Rule): ListedRule {
  const { file, line, score, condition } = rule;
  const {
    key = null,
    match = null,
    type = null,
    header = null,
  } = !rule.advanced && condition.kind === "test" ? condition : {};
  return {
    id: `${book.idOf(rule)}@${file}`,
    file,
    line,
    lisp: book.textOf(rule),
    score,
    temporary: rule.day !== null,
    key,
    match,
    type,
    header,
  };
}

export async function listFiles(
  edition: Edition,
  group?: ScoredGroup,
): Promise<{ files: ListedFile[]; scripts: string[] }> {
  const book = await bookOf(edition);
  const set = group && ruleSetOf(book, group);
  return {
    files: (set?.files ?? book.allFiles().map(({ file }) => file)).map(({ name, rules, readOnly, thresholds }) => ({
      name,
      rules: rules.length,
      readOnly,
      thresholds: Object.fromEntries(Object.entries(thresholds).map(([threshold, { value }]) => [threshold, value])),
    })),
    scripts: (set ?? book).scripts.map(({ name }) => name),
  };
}

const SAMPLE = Buffer.from(
  "From: Ada <ada@example.org>\nTo: list@example.org\nSubject: A sample\nDate: 4 Mar 2024 09:00 +0000\nMessage-ID: <sample@example.org>\n\nText.\n",
);

/** What is wrong with the rules, found without a daemon: scripts are tried on one made-up article. */
export async function tryRules(edition: Edition): Promise<RuleProblem[]> {
  const book = await bookOf(edition);
  const group = { id: "mail:sample", server: "mail", name: "sample", topic: null, parameters: {} };
  for (const { script } of book.scripts)
    await script.run(group, [{ number: 1, overview: parseOverview(SAMPLE), parent: null, message: SAMPLE }]);
  return book.problems();
}
