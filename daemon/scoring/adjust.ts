import type { NewRule } from "../../formats/score/edit.ts";
import { simplifyFuzzy } from "../../formats/score/fuzzy.ts";
import type { MatchType } from "../../formats/score/rules.ts";
import { dayNumber } from "../../formats/score/upkeep.ts";
import { handScoreMark, handScoreOf } from "../marks/names.ts";
import { reflectMarks, setMarks } from "../marks/set-marks.ts";
import type { Parts } from "../parts.ts";
import { realArticles } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { marksOf, referencesOf, type ArticleRow } from "../store/article-row.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import { Ledger } from "../store/ledger.ts";
import { mirrorIdsOf } from "../store/links.ts";
import { requestScore } from "../store/scores.ts";
import type { Store } from "../store/store.ts";
import { articlesOfThread } from "../store/threads.ts";
import type { FileEdit } from "./terms.ts";

// The one-step commands, which make rules out of an article.

/** Ten times what a rule without a score is worth, so that no everyday rule outweighs it. */
const THREAD_SCORES = { muted: -10_000, watched: 10_000 } as const;
/** Raising and lowering use the small letters, so they never add to the entries that mute or watch. */
const STATE_TYPES = { root: "E", replies: "S" } as const;
/** A thread that was gathered by its subject can have thousands of roots. */
const ROOTS_NAMED = 50;

type Entry = Omit<Extract<NewRule, { key: unknown }>, "score" | "day">;

export interface Adjustment {
  by: "author" | "subject" | "thread" | "followups";
  score: number;
  temporary: boolean;
  /** Whose score file gets the entry: the article's group's, or all.SCORE. */
  scope: "group" | "all";
}

/** Saves edits, and starts the rescoring that they call for. Gives the offset of the last one's rule, or -1. */
export async function saveEdits({ scoring }: Parts, edits: FileEdit[]): Promise<number> {
  const start = await scoring.rules.edit("saveEdits", scoring.rules.edition, edits);
  scoring.refresh();
  return start;
}

export function homeFileOf({ scoring: { rules } }: Parts, group: GroupRow | undefined): Promise<string> {
  return group ? rules.edit("homeFile", rules.edition, rules.scored(group)) : Promise.resolve("all.SCORE");
}

/** Raises or lowers articles like this one. Doing it again adds to the same entry, as in Gnus. */
export async function adjust(
  parts: Parts,
  row: ArticleRow,
  { by, score, temporary, scope }: Adjustment,
): Promise<void> {
  const day = temporary ? dayNumber(parts.scoring.rules.edition.now) : null;
  const edits: FileEdit[] = [];
  for (const copy of realArticles(parts.store, row).slice(0, scope === "all" ? 1 : undefined)) {
    const file = await homeFileOf(parts, scope === "all" ? undefined : groupById(parts.store, copy.groupId));
    if (edits.some((edit) => edit.file === file)) continue;
    for (const entry of entriesFor(parts.store, copy, by))
      edits.push({ file, kind: "add", rule: { ...entry, score, day }, merge: true });
  }
  await saveEdits(parts, edits);
}

/** Mutes or watches an article's thread, replies to come included, or lets it be again. */
export async function setThreadState(
  parts: Parts,
  row: ArticleRow,
  state: keyof typeof THREAD_SCORES | "normal",
): Promise<void> {
  const { store } = parts;
  const { rules } = parts.scoring;
  const scores: number[] = Object.values(THREAD_SCORES);
  for (const copy of realArticles(store, row)) {
    const group = groupById(store, copy.groupId);
    const file = await homeFileOf(parts, group);
    const matches = articlesOfThread(store, copy.thread).flatMap((member) => [
      member.messageId,
      ...referencesOf(member).slice(0, 1),
    ]);
    // The group's home file may have been another when the thread was muted.
    const query = { group: group && rules.scored(group), matches, skip: 0, limit: Infinity };
    const removals = (await rules.describe("listRules", rules.edition, query))
      .filter(({ score, type }) => scores.includes(score) && Object.values(STATE_TYPES).some((own) => own === type))
      .reverse()
      .map(({ id }): FileEdit => ({ kind: "remove", ...splitRuleId(id) }));
    const entries =
      state === "normal"
        ? []
        : threadEntries(store, copy, STATE_TYPES).map((entry) => ({
            ...entry,
            score: THREAD_SCORES[state],
            day: null,
          }));
    await saveEdits(parts, [...removals, ...entries.map((rule): FileEdit => ({ file, kind: "add", rule }))]);
  }
}

/** Gives an article a score that stands in place of what the rules say. Null hands it back to them. */
export function setScoreByHand(store: Store, row: ArticleRow, score: number | null): void {
  Ledger.write(store, (ledger) => {
    for (const copy of realArticles(store, row)) {
      const old = handScoreOf(marksOf(copy));
      if (old === score) continue;
      setMarks(ledger, copy, {
        add: score === null ? [] : [handScoreMark(score)],
        remove: old === null ? [] : [handScoreMark(old)],
      });
      for (const mirrorId of mirrorIdsOf(store, copy.id)) reflectMarks(ledger, mirrorId);
      requestScore(store, copy.id);
      ledger.announce(copy.groupId, { type: "scores" }, [copy.number]);
    }
  });
}

export function splitRuleId(ruleId: string): { id: string; file: string } {
  const [, id, file] = /^([^@]+)@(.+)$/s.exec(ruleId) ?? [];
  if (id === undefined || file === undefined) throw new Refusal("unknown", `"${ruleId}" is not a rule's id, ID@FILE.`);
  return { id, file };
}

function entriesFor(store: Store, row: ArticleRow, by: Adjustment["by"]): Entry[] {
  if (by === "thread") return threadEntries(store, row, { root: "e", replies: "s" });
  if (by === "followups") return [{ key: "thread", match: row.messageId, type: "s" }];
  const entry =
    by === "author" ? authorEntry(row) : ({ key: "subject", match: simplifyFuzzy(row.subject), type: "f" } as const);
  if (entry.match === "") throw new Refusal("conflict", `Article ${row.number} has no ${by}.`);
  return [entry];
}

/** The address lasts when its owner respells the name. With its brackets, it cannot match within a longer one. */
function authorEntry({ sender, senderAddress }: ArticleRow): Entry {
  const bracketed = `<${senderAddress}>`;
  return senderAddress !== "" && sender.includes(bracketed)
    ? { key: "from", match: bracketed, type: "s" }
    : { key: "from", match: sender, type: "e" };
}

/** A `thread` entry covers only what descends from an article, so the article itself needs one too. */
function threadEntries(store: Store, row: ArticleRow, types: Record<"root" | "replies", MatchType>): Entry[] {
  const roots = articlesOfThread(store, row.thread).filter(({ parent }) => parent === null);
  const ids = new Set(
    roots
      .sort((a, b) => b.number - a.number)
      .slice(0, ROOTS_NAMED)
      .map((root) => referencesOf(root)[0] ?? root.messageId),
  );
  return [...ids].flatMap((match): Entry[] => [
    { key: "message-id", match, type: types.root },
    { key: "thread", match, type: types.replies },
  ]);
}
