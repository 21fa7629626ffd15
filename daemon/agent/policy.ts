import { downloadSetting, type AgentSettings, type DownloadSetting } from "../../config/agent.ts";
import { asksFor, holds } from "../../formats/predicate.ts";
import { parseParameters } from "../groups/parameters.ts";
import { KEEPING_MARKS } from "../marks/names.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import type { GroupRow } from "../store/groups.ts";
import type { Store } from "../store/store.ts";
import { lineage, topicByPath } from "../store/topics.ts";

/** Gnus's own. */
const DEFAULTS = { when: "false", shortLines: 100, longLines: 200, lowScore: 0, highScore: 0, expireDays: 7 } as const;

export type Prospect = Pick<
  ArticleRow,
  "id" | "number" | "marks" | "lines" | "score" | "low" | "hidden" | "provisional"
>;

export interface Policy {
  /** Whether an article's body should be in the store. */
  wants: (article: Prospect) => boolean;
  /** How long a body that is no longer wanted stays after its last use; null for ever. */
  expireDays: number | null;
}

/** The marks under which a body is fetched, and never evicted or expired. */
export function isPinned(article: { marks: string }): boolean {
  return marksOf(article).some((mark) => mark === "download" || KEEPING_MARKS.includes(mark));
}

/** A group's download policy: its own setting, over its topics', over its server's. */
export function policyOf(
  store: Store,
  group: GroupRow,
  ofServer: DownloadSetting | undefined,
  { categories }: AgentSettings,
): Policy {
  const topics =
    group.topic === null ? [] : lineage(group.topic).map((path) => topicByPath(store, path)?.parameters ?? "{}");
  const given = [...topics, group.parameters]
    .map((json) => parseParameters(json).download)
    .filter((value) => value !== undefined);
  const set = given.reduce(
    (sum: DownloadSetting, value) => ({ ...sum, ...downloadSetting(categories).safeParse(value).data }),
    ofServer ?? {},
  );
  const { when, shortLines, longLines, lowScore, highScore, expireDays } = { ...DEFAULTS, ...set };

  const takesRead = when === "all" ? typeof set.expireDays !== "number" : asksFor(when, "read");
  const takesLow = when === "all" || asksFor(when, "low");
  const wants = (article: Prospect): boolean => {
    const { lines, score, low, hidden, provisional } = article;
    const read = marksOf(article).includes("read");
    if (isPinned(article) || (provisional && !read)) return true;
    if ((read && !takesRead) || ((low || hidden) && !takesLow)) return false;
    const facts = {
      short: lines < shortLines,
      long: lines > longLines,
      low: score < lowScore,
      high: score > highScore,
    };
    return when === "all" || holds(when, { ...facts, read, true: true, false: false });
  };
  return { wants, expireDays };
}
