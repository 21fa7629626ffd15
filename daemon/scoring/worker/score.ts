import type { Overview } from "../../../formats/overview.ts";
import type { Rule } from "../../../formats/score/rules.ts";
import { givenMark, handScoreOf } from "../../marks/names.ts";
import { marksOf, overviewOfRow, type Standing } from "../../store/article-row.ts";
import { articleById, articleByNumber, articlesById } from "../../store/articles.ts";
import { Store } from "../../store/store.ts";
import type { Edition, Explanation, Finding, Plan, Rescored, ScoredGroup, Survey, Traces } from "../terms.ts";
import { bookOf, type Book } from "./book.ts";
import { judgeRows, runScripts, standingOf, tracesOf } from "./judging.ts";
import { parameterProblems, ruleSetOf } from "./rule-set.ts";

// What the main thread asks of the scoring worker about articles. The worker reads the database, and never writes.

let reader: Store | undefined;
const storeOf = ({ database }: Edition): Store => (reader ??= new Store(database, "read"));

export async function survey(edition: Edition, groups: ScoredGroup[]): Promise<Survey> {
  const book = await bookOf(edition);
  const plans = new Map(groups.map((group) => [group.groupId, ruleSetOf(book, group).plan]));
  const files = book.allFiles().map(({ file, version }) => ({ name: file.name, version }));
  const versions = new Map([...files, ...book.scripts].map(({ name, version }) => [name, version]));
  const problems = [...book.problems(), ...groups.flatMap((group) => parameterProblems(book, group))];
  return { plans, problems, versions, places: book.places() };
}

export async function plan(edition: Edition, group: ScoredGroup): Promise<Plan> {
  return ruleSetOf(await bookOf(edition), group).plan;
}

/** The scores of articles that are not stored yet, under a simple plan. */
export async function prescore(
  edition: Edition,
  group: ScoredGroup,
  overviews: Overview[],
): Promise<Traces & { standings: Standing[] }> {
  const set = ruleSetOf(await bookOf(edition), group);
  const verdicts = set.scorer.judge(
    overviews.map((overview, index) => ({
      number: index + 1,
      thread: index,
      parent: null,
      overview,
      evidence: null,
      bonus: 0,
      fixed: null,
    })),
  );
  return {
    standings: verdicts.map((verdict) => standingOf(set, verdict, false)),
    ...tracesOf(set, verdicts, "arrival"),
  };
}

/** Applies the tests and scripts that need whole messages, so that the messages need not be held. */
export async function examine(
  edition: Edition,
  group: ScoredGroup,
  messages: { id: number; raw: Uint8Array }[],
): Promise<Finding[]> {
  const [store, set] = [storeOf(edition), ruleSetOf(await bookOf(edition), group)];
  const inputs = messages.flatMap(({ id, raw }) => {
    const row = articleById(store, id);
    if (!row) return [];
    const above = articleByNumber(store, row.groupId, row.parent ?? 0);
    const parent = above ? { number: above.number, overview: overviewOfRow(above) } : null;
    return { id, number: row.number, overview: overviewOfRow(row), parent, message: raw };
  });
  const results = await runScripts(
    set,
    set.scripts.filter(({ script }) => script.needsMessage),
    inputs,
  );
  return inputs.map(({ id, message }, index) => ({
    id,
    evidence: set.scorer.examine(message),
    results: results[index] ?? {},
  }));
}

/** Scores stored articles, and gives those for which that changes something. */
export async function judge(
  edition: Edition,
  group: ScoredGroup,
  { ids, findings }: { ids: number[]; findings: Finding[] },
  occasion: "arrival" | "rescore",
): Promise<Traces & { changed: Rescored[] }> {
  const [store, set] = [storeOf(edition), ruleSetOf(await bookOf(edition), group)];
  const judged = await judgeRows(store, set, articlesById(store, ids), findings);
  const changed = judged.flatMap(({ row, standing, results }) => {
    const given = new Set(Object.values(results).flatMap((result) => result?.add ?? []));
    const add = [...given].filter((mark) => !marksOf(row).includes(givenMark(mark)));
    const same = (["score", "low", "hidden", "provisional"] as const).every(
      (column) => row[column] === standing[column],
    );
    return same && add.length === 0 ? [] : { id: row.id, ...standing, add };
  });
  const unread = judged.filter(({ row }) => !marksOf(row).includes("read")).map(({ verdict }) => verdict);
  return { changed, ...tracesOf(set, unread, occasion) };
}

/** The rules that touch one of the articles. In a virtual group, `origin` is the article that explains the rest. */
export async function explain(
  edition: Edition,
  group: ScoredGroup,
  { ids, findings }: { ids: number[]; findings: Finding[] },
  id: number,
): Promise<Explanation & { origin: number | undefined }> {
  const [store, book] = [storeOf(edition), await bookOf(edition)];
  const judged = (await judgeRows(store, ruleSetOf(book, group), articlesById(store, ids), findings)).find(
    ({ row }) => row.id === id,
  );
  if (!judged) return { score: 0, provisional: false, rules: [], origin: undefined };
  const { row, verdict, standing, results, origin } = judged;
  const { orphan } = verdict;
  const rules: Explanation["rules"] = verdict.rules
    .toSorted((a, b) => a.file.localeCompare(b.file) || a.start - b.start)
    .map((rule) => describe(book, rule));
  if (orphan)
    rules.push({
      ...orphan,
      source: `${orphan.file}, line ${orphan.line}`,
      id: null,
      rule: `(orphan ${orphan.score})`,
    });
  for (const [file, result] of Object.entries(results)) {
    const rule = result && result.add.length > 0 ? `script, adding ${result.add.join(", ")}` : "script";
    if (result) rules.push({ source: file, file, line: null, id: null, rule, score: result.score });
  }
  if (!origin && handScoreOf(marksOf(row)) !== null) {
    const score = rules.reduce((rest, rule) => rest - rule.score, standing.score);
    rules.push({ source: "set by hand", file: null, line: null, id: null, rule: `set to ${standing.score}`, score });
  }
  return { score: standing.score, provisional: standing.provisional === 1, rules, origin: origin?.id };
}

function describe(book: Book, rule: Rule): Explanation["rules"][number] {
  const { file, line, score, condition } = rule;
  const key = !rule.advanced && condition.kind === "test" ? `"${condition.key}" ` : "";
  return {
    source: `${file}, line ${line}`,
    file,
    line,
    id: `${book.idOf(rule)}@${file}`,
    rule: key + book.textOf(rule),
    score,
  };
}
