import { isSubscribed, subscribedGroups } from "../../daemon/reading/subscribed.ts";
import { groupByName, type GroupRow } from "../../daemon/store/groups.ts";
import type { Store } from "../../daemon/store/store.ts";
import { unescapeBytes } from "../../formats/encoded-words.ts";
import { hashText } from "../../formats/hash.ts";

/** What RFC 3977 forbids in a name, what would break a newsrc line or Gnus's reading of a list, and the escape. */
const AWKWARD = /[\s\x00-\x1f\x7f-\x9f!*,?[\\\]:"#'();`%|=]/g;
/** A name must fit in a command, and readers name files after it. */
const LONGEST_BYTES = 200;
const SHORTENED = "==";

const escape = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "=$&");

/** `SERVER.NAME`. Readers keep it in their newsrc, so it must never change. */
export function newsgroupName({ server, name, fullName }: GroupRow): string {
  const whole = `${server.replaceAll(".", escape)}.${name.replace(AWKWARD, escape)}`;
  if (Buffer.byteLength(whole) <= LONGEST_BYTES) return whole;
  return Array.from(whole).slice(0, 40).join("") + SHORTENED + hashText(fullName).toString(36);
}

/** The subscribed group that goes by this name. */
export async function findNewsgroup(store: Store, name: string): Promise<GroupRow | undefined> {
  if (name.includes(SHORTENED)) {
    for await (const group of subscribedGroups(store)) if (newsgroupName(group) === name) return group;
    return undefined;
  }
  const group = groupByName(store, unescapeBytes(name.replace(".", ":"), "=").toString());
  return group && isSubscribed(group) ? group : undefined;
}
