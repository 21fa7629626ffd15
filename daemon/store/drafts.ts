import type { Kind, Letter } from "../../formats/compose/letter.ts";
import type { Styling } from "../../formats/compose/personality.ts";
import type { Envelope, Outgoing } from "../../formats/compose/print-message.ts";
import type { Store } from "./store.ts";

/** Only a `draft` and a `refused` one can be edited. One that is `sent` is kept until its marks and copies are made. */
export const DRAFT_STATES = ["draft", "refused", "queued", "sending", "held", "sent"] as const;
export type DraftState = (typeof DRAFT_STATES)[number];

/** A message that has both newsgroups and recipients goes both ways. */
export type Way = "news" | "mail";

export interface DraftFile {
  /** Its name in the draft's folder. */
  id: string;
  filename: string;
  contentType: string;
  bytes: number;
}

/** A draft that was made into a message, and how far that has come. */
export interface Dispatch {
  messageId: string;
  envelope: Envelope;
  eightBit: boolean;
  left: Way[];
  done: Way[];
  /** The first of `left` may have been taken by its server. */
  inDoubt: boolean;
  /** Groups that still wait for their copy. */
  gcc: string[];
  failures: number;
}

export interface DraftContent extends Letter {
  kind: Kind;
  form: Outgoing["form"];
  /** Holds its files. */
  folder: string;
  articles: { id: number; group: string; number: number }[];
  /** The group that it was written from. */
  group: string | null;
  /** The news server that it is posted to. */
  server: string | null;
  identity: string;
  /** The user named the identity, so personalities leave it. */
  identityChosen: boolean;
  conditions: string[];
  styling: Styling;
  files: DraftFile[];
  dispatch: Dispatch | null;
  /** The time that the user delayed it until. */
  sendAt: number | null;
  error: string | null;
  updatedAt: number;
}

export interface Draft extends DraftContent {
  id: number;
  state: DraftState;
  /** When the queue next works on it. */
  nextTry: number | null;
}

type Row = Pick<Draft, "id" | "state" | "nextTry"> & { content: string };

const draftOf = ({ content, ...row }: Row): Draft => ({ ...(JSON.parse(content) as DraftContent), ...row });

export function insertDraft(store: Store, content: DraftContent): Draft {
  const id = store.write(() => store.insert("drafts", { state: "draft", content: JSON.stringify(content) }));
  return { ...content, id, state: "draft", nextTry: null };
}

export function saveDraft(store: Store, draft: Draft): Draft {
  const { id, state, nextTry, ...content } = draft;
  store.write(() => store.update("drafts", id, { state, nextTry, content: JSON.stringify(content) }));
  return draft;
}

export function draftById(store: Store, id: number): Draft | undefined {
  const row = store.get<Row>("SELECT * FROM drafts WHERE id = ?", id);
  return row && draftOf(row);
}

export function draftsAfter(store: Store, states: readonly DraftState[], after: number, limit: number): Draft[] {
  const sql = "SELECT * FROM drafts WHERE id > ? AND state IN (SELECT value FROM json_each(?)) ORDER BY id LIMIT ?";
  return store.all<Row>(sql, after, JSON.stringify(states), limit).map(draftOf);
}

/** Those that the queue has work on, now or later. */
export function outgoingIds(store: Store): number[] {
  return store.column("SELECT id FROM drafts WHERE state NOT IN ('draft', 'refused') ORDER BY id");
}

export function earliestTry(store: Store): number | null {
  return store.column<number | null>("SELECT min(nextTry) FROM drafts")[0] ?? null;
}

export function deleteDraft(store: Store, id: number): void {
  store.run("DELETE FROM drafts WHERE id = ?", id);
}

export function rememberedIdentity(store: Store, address: string): string | undefined {
  return store.column<string>("SELECT identity FROM correspondents WHERE address = ?", address)[0];
}

export function rememberIdentity(store: Store, address: string, identity: string): void {
  store.run("INSERT OR REPLACE INTO correspondents VALUES (?, ?)", address, identity);
}
