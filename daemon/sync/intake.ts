import type { Overview, SourceArticle } from "../../backends/backend.ts";
import type { Mailbox } from "../../formats/address.ts";
import { hashText } from "../../formats/hash.ts";
import { handScoreOf, isMark } from "../marks/names.ts";
import { reflectOrigins } from "../marks/set-marks.ts";
import type { FirstScores } from "../scoring/terms.ts";
import {
  isUnread,
  joinMarks,
  marksOf,
  overviewColumns,
  overviewOfRow,
  shelfOf,
  UNSCORED,
} from "../store/article-row.ts";
import type { ArticleRow, OverviewColumns } from "../store/article-row.ts";
import { queueArrival } from "../store/arrivals.ts";
import * as articles from "../store/articles.ts";
import { storeBody } from "../store/bodies.ts";
import { groupByName, setHigh, type GroupRow } from "../store/groups.ts";
import type { Ledger } from "../store/ledger.ts";
import { link } from "../store/links.ts";
import { markNames, spansAround } from "../store/mark-spans.ts";
import { requestScore } from "../store/scores.ts";
import { labelKey } from "../store/sort-keys.ts";
import * as tombstones from "../store/tombstones.ts";
import type { Tombstone } from "../store/tombstones.ts";
import { insertThreaded } from "../threading/thread.ts";
import { removeArticle } from "./remove.ts";
import { reviseArticle } from "./revise.ts";
import { adoptMarks, mergeMarks } from "./source-marks.ts";

/** `older` articles were there all along, so a catch-up covers them. A `new` one is unread whatever its number. */
export type Age = "new" | "older";

export interface Terms {
  age: Age;
  /** What a remote source no longer lists has expired; what a local one no longer lists was removed. */
  remote: boolean;
  /** The source holds marks too. */
  sharesMarks: boolean;
  /** Asked for each article, so that times of arrival rise with ids however long a sync takes. */
  now: () => number;
  isUninteresting: (author: Mailbox) => boolean;
}

interface Intake {
  terms: Terms;
  ledger: Ledger;
  /** Its `high` rises as numbers are given out. */
  group: GroupRow;
  scores: FirstScores | undefined;
  markNames: string[];
  hasTombstones: boolean;
}

/** Stores what a source named: each article is a known one, one that is back, or a new one. Doing it twice is safe. */
export function takeIn(
  ledger: Ledger,
  group: GroupRow,
  named: SourceArticle[],
  terms: Terms,
  scores?: FirstScores,
): void {
  const { store } = ledger;
  const hasTombstones = tombstones.hasTombstones(store, group.id);
  const intake = { terms, ledger, group, scores, markNames: markNames(store, group.id), hasTombstones };
  for (const article of named) {
    if (article.origin) takeMirror(intake, article, article.origin);
    else takeArticle(intake, article);
  }
  setHigh(store, group);
}

function takeArticle(intake: Intake, article: SourceArticle): void {
  const { ledger, group } = intake;
  const columns = columnsOf(intake, article.overview, article);
  const known = findKnown(intake, article, columns);
  if (!known) return void add(intake, article, columns);

  const { key, locator = null } = article;
  if (known.key !== key || known.locator !== locator || known.listing !== group.listing) {
    const ownNumber = isOwn(group, article, known.number);
    articles.updateArticle(ledger.store, known.id, { key, locator, listing: group.listing, ownNumber });
  }
  reviseArticle(ledger, known, article, { ...columns, digest: digestOf(article) ?? known.digest });
  if (!intake.terms.sharesMarks || !article.marks) return;
  if (known.key === key) mergeMarks(ledger, known.id, article.marks);
  else adoptMarks(ledger, known.id, article.marks, marksOf({ marks: known.sourceMarks ?? "" }));
}

function takeMirror(intake: Intake, article: SourceArticle, place: { group: string; number: number }): void {
  const { ledger, group } = intake;
  const origin = articles.articleByNumber(ledger.store, groupByName(ledger.store, place.group)?.id ?? 0, place.number);
  if (!origin) return;
  const known = articles.articleByKey(ledger.store, group.id, article.key);
  // The origin may have been edited since the batch was made.
  const columns = columnsOf(intake, overviewOfRow(origin), article);
  const mirrorId = known?.id ?? add(intake, article, columns, origin);
  if (mirrorId) link(ledger.store, mirrorId, origin.id);
  if (known) reflectOrigins(ledger, known.id);
}

function columnsOf({ terms }: Intake, overview: Overview, { standalone }: SourceArticle): OverviewColumns {
  return overviewColumns(overview, standalone, terms.isUninteresting(overview.author));
}

function findKnown(intake: Intake, article: SourceArticle, columns: OverviewColumns): ArticleRow | undefined {
  const { ledger, group } = intake;
  const row = articles.articleByKey(ledger.store, group.id, article.key);
  if (row && (row.messageId === columns.messageId || article.raw)) return row;
  // The key has passed to another message. In a listing, the old one may yet turn up under a new key.
  if (row && group.listingOpen) articles.updateArticle(ledger.store, row.id, { key: `\u001fdisplaced ${row.id}` });
  else if (row) {
    removeArticle(ledger, row.id);
    intake.hasTombstones = true;
  }
  return group.listingOpen
    ? articles.unlistedCopy(ledger.store, group, { ...columns, digest: digestOf(article) })
    : undefined;
}

/** Gives its id, unless the user has dropped it. */
function add(
  intake: Intake,
  article: SourceArticle,
  columns: OverviewColumns,
  origin?: ArticleRow,
): number | undefined {
  const { ledger, group } = intake;
  const { store } = ledger;
  const past = intake.hasTombstones ? findTombstone(intake, article, columns) : undefined;
  if (past?.forgotten) {
    tombstones.keyTombstone(store, past, article.key);
    return undefined;
  }

  const number = chooseNumber(intake, article, past);
  if (past?.number === number) tombstones.deleteTombstone(store, past);
  else if (past) tombstones.blankTombstone(store, past);
  const crosspost = article.crosspost === undefined ? null : hashText(`${group.server} ${article.crosspost}`);
  const inRanges = intake.markNames.filter((mark) => spansAround(store, group.id, mark, [number, number]).length > 0);
  const marks = origin
    ? marksOf(origin)
    : [...firstMarks(intake, article, number, past, inRanges), ...readElsewhere(intake, crosspost)];
  const { score, low, hidden, provisional } = origin ?? intake.scores?.standings.get(article) ?? UNSCORED;
  const state = { marks: joinMarks(marks), low, hidden };
  const row: articles.Placement = {
    groupId: group.id,
    number,
    ownNumber: isOwn(group, article, number),
    key: article.key,
    locator: article.locator ?? null,
    digest: digestOf(article),
    arrivedAt: intake.terms.now(),
    listing: group.listing,
    standalone: Number(article.standalone ?? false),
    crosspost,
    offline: origin?.offline ?? Number(!intake.terms.remote || article.raw !== undefined),
    sourceMarks: intake.terms.sharesMarks ? joinMarks(article.marks ?? []) : null,
    shelf: shelfOf(state),
    marks: state.marks,
    labelKey: labelKey(marksOf(state)),
    score,
    low,
    hidden,
    provisional,
  };
  const id = insertThreaded(ledger, row, columns);
  if (article.raw) storeBody(store, id, article.raw, "only-copy");
  if (intake.scores?.hash !== group.rulesHash || handScoreOf(marks) !== null) requestScore(store, id);
  if (intake.terms.age === "new" && group.syncedAt !== null && !past && !origin) queueArrival(store, id);

  group.high = Math.max(group.high, number);
  for (const mark of marks.length === 0 ? inRanges : new Set([...inRanges, ...marks]))
    ledger.setMark(group.id, mark, [number, number], marks.includes(mark));
  ledger.count(group.id, 1, Number(isUnread(row)));
  ledger.announce(group.id, { type: "articles" }, [number]);
  if (intake.terms.sharesMarks && row.marks !== row.sourceMarks) adoptMarks(ledger, id, article.marks ?? []);
  return id;
}

function findTombstone(
  { ledger, group }: Intake,
  article: SourceArticle,
  columns: OverviewColumns,
): Tombstone | undefined {
  const byKey = tombstones.tombstoneByKey(ledger.store, group.id, article.key);
  if (byKey && (byKey.fingerprint === columns.fingerprint || article.raw || article.origin)) return byKey;
  return tombstones.tombstoneByFingerprint(ledger.store, group, columns.fingerprint);
}

/** An article that is back gets its old number, unless its source has given it a new one that is free. */
function chooseNumber({ ledger, group }: Intake, article: SourceArticle, past: Tombstone | undefined): number {
  if (past && (past.key === null || past.key === article.key)) return past.number;
  const wished = article.number === undefined ? 0 : article.number + group.numberOffset;
  const isFree = (): boolean => wished > group.high || !articles.isNumberTaken(ledger.store, group.id, wished);
  return Number.isSafeInteger(wished) && wished > 0 && isFree() ? wished : (past?.number ?? group.high + 1);
}

function digestOf({ digest }: SourceArticle): number | null {
  return digest === undefined ? null : hashText(digest);
}

function isOwn(group: GroupRow, article: SourceArticle, number: number): number {
  return Number(article.number !== number - group.numberOffset);
}

function firstMarks(
  { group, terms }: Intake,
  article: SourceArticle,
  number: number,
  past: Tombstone | undefined,
  inRanges: string[],
): string[] {
  if (past) return past.marks === null ? inRanges : marksOf({ marks: past.marks });
  const fillsGap = terms.age === "new" && number > group.restoredHigh && number <= group.high;
  return [...(fillsGap ? [] : inRanges), ...(article.marks ?? []).filter(isMark)];
}

function readElsewhere({ ledger, group }: Intake, crosspost: number | null): string[] {
  const twins = crosspost === null ? [] : articles.crosspostsOf(ledger.store, crosspost);
  return twins.some((twin) => twin.groupId !== group.id && marksOf(twin).includes("read")) ? ["read"] : [];
}
