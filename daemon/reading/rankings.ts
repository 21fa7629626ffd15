// Sorts that have no index, because each index slows every import. A page of one takes a walk through the list.
import type { Mailbox } from "../../formats/address.ts";
import { recipientsOf } from "../../formats/summary/recipients.ts";
import { labelsOf, type SummaryStyle } from "../../formats/summary/specifiers.ts";
import { marksOf, sortKey } from "../store/article-row.ts";
import { glances, type Glance } from "../store/glances.ts";
import { comparing, type Position, type Scan } from "../store/scan.ts";
import type { Store } from "../store/store.ts";

export const RANKINGS = ["recipient", "correspondent", "labels"];

/** Gives what an article is sorted by. */
export type Ranking = (article: Glance) => Position["key"];

const LAST = "\uffff";

/** Nothing for a sort that has an index. */
export function rankingOf(by: string, labelOrder: string[], { isUninteresting }: SummaryStyle): Ranking | undefined {
  if (by === "recipient") return (article) => nameKey(firstRecipient(article));
  if (by === "labels") return labelOrder.length > 0 ? byFirstOf(labelOrder) : byLabelNames;
  if (by !== "correspondent") return undefined;
  return (article) => {
    const author = { name: article.senderName, address: article.senderAddress };
    return nameKey((isUninteresting?.(author) && firstRecipient(article)) || author);
  };
}

function firstRecipient({ extra }: Glance): Mailbox | undefined {
  const [first] = recipientsOf(JSON.parse(extra) as Record<string, string>);
  return first;
}

function nameKey(mailbox: Mailbox | undefined): string {
  return mailbox ? sortKey(mailbox.name || mailbox.address) : "";
}

function byFirstOf(labels: string[]): Ranking {
  return (article) => {
    const own = labelsOf(marksOf(article));
    const place = labels.findIndex((label) => own.includes(label));
    return place < 0 ? labels.length : place;
  };
}

function byLabelNames(article: Glance): string {
  return sortKey(labelsOf(marksOf(article)).map(sortKey).sort().join("\t")) || LAST;
}

/** The first `count` items after a position. It holds no more than those and one slice. */
export async function firstRanked<Item>(
  store: Store,
  scan: Scan,
  { ranking, after, count }: { ranking: Ranking; after: Position | undefined; count: number },
  pick: (id: number) => Item | undefined,
): Promise<(Position & { item: Item })[]> {
  const compare = comparing(scan.order);
  let best: (Position & { item: Item })[] = [];
  for await (const slice of glances(store, scan)) {
    const worst = best[count - 1];
    const candidates = slice
      .map((article) => ({ id: article.id, number: article.number, key: ranking(article) }))
      .filter((entry) => (!after || compare(entry, after) > 0) && (!worst || compare(entry, worst) < 0))
      .sort(compare);
    const most = best.length + count;
    for (const { id, ...position } of candidates) {
      const item = pick(id);
      if (item !== undefined && best.push({ ...position, item }) === most) break;
    }
    best = best.sort(compare).slice(0, count);
  }
  return best;
}
