import { isTopicPath } from "../../daemon/groups/topics.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { excerpt } from "../../formats/errors.ts";

const ITEM = "tag:google.com,2005:reader/item/";

export const stateId = (state: string): string => `user/-/state/com.google/${state}`;
export const labelId = (topic: string): string => `user/-/label/${topic}`;
/** By number, because clients put it into forms unescaped. */
export const feedId = (groupId: number): string => `feed/${groupId}`;
export const itemId = (articleId: number): string => ITEM + articleId.toString(16).padStart(16, "0");

export function stateOf(id: string): string | undefined {
  return /^user\/[^/]+\/state\/com\.google\/(.+)$/s.exec(id)?.[1];
}

export function labelOf(id: string): string | undefined {
  return /^user\/[^/]+\/label\/(.+)$/s.exec(id)?.[1];
}

/** The topic that a folder's id stands for. */
export function parseTopic(id: string): string {
  const topic = labelOf(id)?.trim();
  if (topic && isTopicPath(topic)) return topic;
  throw new Refusal("invalid", `${excerpt(id)} is not a folder such as "${labelId("Mail/Lists")}".`);
}

/** The long form is hexadecimal, and NetNewsWire does not pad it. Reeder sends only its 16 digits. The rest is decimal. */
export function parseItemId(id: string): number {
  const digits = id.startsWith(ITEM) ? id.slice(ITEM.length) : id;
  if (/^[\da-f]{1,16}$/i.test(digits) && (digits !== id || digits.length === 16)) return parseInt(digits, 16);
  if (/^-?\d{1,20}$/.test(id)) return Number(id);
  throw new Refusal("invalid", `${excerpt(id)} is not an item's id.`);
}
