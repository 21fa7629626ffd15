import { hash } from "node:crypto";
import type { Entry } from "./feed.ts";

/** Short digests of what an entry can be recognised by. Each is empty where the entry lacks it. */
export interface Traits {
  /** Of its id or else its link. */
  name: string;
  link: string;
  title: string;
  date: string;
  body: string;
}

export interface Identity extends Traits {
  key: string;
  /** Other entries have been seen under its name, so the name alone does not tell it. */
  isShared: boolean;
}

/** What two entries must have in common to be one; undefined where the rule does not apply. */
type Rule = (traits: Traits, isShared: boolean) => string | undefined;

const BY_NAME: Rule[] = [({ name }, isShared) => (name && !isShared ? name : undefined)];

/** At another address it may be another feed, whose id `1` must not overwrite the old feed's. */
const BY_NAME_AND_MORE = (["link", "title", "date", "body"] as const).map(
  (trait): Rule =>
    (traits, isShared) =>
      traits.name && traits[trait] && !isShared ? [traits.name, traits[trait]].join() : undefined,
);

/** The surest rule comes first. */
const BY_CONTENT: Rule[] = [
  // Edits among entries that share a name, or have none.
  ({ name, link }) => (link && link !== name ? [name, link].join() : undefined),
  ({ name, link, title, date }) => (title || date ? [name, link, title, date].join() : undefined),
  ({ name, link, title, body }) => [name, link, title, body].join(),
  ({ name, link, date, body }) => (date && body ? [name, link, date, body].join() : undefined),
  // Ids that changed, as when a site moves or makes them up for each request.
  ({ link, title, date }) => (link && date ? [link, title, date].join() : undefined),
  ({ title, date, body }) => (title && date && body ? [title, date, body].join() : undefined),
  ({ link, title, date, body }) => (link && !date ? [link, title, body].join() : undefined),
];

export function digest(content: string | Uint8Array, length = 8): string {
  return hash("sha256", content, "base64url").slice(0, length);
}

function whole({ name, link, title, date, body }: Traits): string {
  return [name, link, title, date, body].join();
}

function short(text: string): string {
  return text && digest(text, 11);
}

/** Still without its key. */
function identityOf(entry: Entry, site: string | undefined): Identity {
  // A link to the front page says nothing about the entry.
  const link = entry.link !== undefined && entry.link === site ? "" : short(entry.writtenLink);
  return {
    name: (link && entry.id === entry.writtenLink ? link : short(entry.id)) || link,
    link,
    title: short(entry.title),
    date: entry.date?.toString(36) ?? "",
    body: short(entry.body.text + entry.enclosures.map(({ url }) => new URL(url).pathname).join()),
    key: "",
    isShared: false,
  };
}

/**
 * Gives each entry its key, and leaves out exact repeats. An entry that is recognised among the `known` keeps its key.
 * Any other gets one made from its id, its link or its content, so that it is the same if it has been here before.
 */
export function identify(
  entries: readonly Entry[],
  site: string | undefined,
  { known, isNewAddress }: { known: readonly Identity[]; isNewAddress: boolean },
): { entry: Entry; identity: Identity }[] {
  const distinct = new Map<string, { entry: Entry; identity: Identity }>();
  for (const entry of entries) {
    const identity = identityOf(entry, site);
    distinct.set(whole(identity), { entry, identity });
  }
  const present = Array.from(distinct.values(), ({ identity }) => identity);
  const sharedBefore = new Set(known.filter(({ isShared }) => isShared).map(({ name }) => name));
  const byName = soleHolders(present, ({ name }) => name);
  for (const one of present) one.isShared = one.name !== "" && (!byName.has(one.name) || sharedBefore.has(one.name));
  const knownByName = soleHolders(known, ({ name }) => name);
  for (const { entry, identity } of distinct.values()) {
    const earlier = !entry.id && identity.name ? knownByName.get(identity.name) : undefined;
    if (earlier && isOtherStory(earlier, identity)) identity.isShared = true;
  }

  const taken = new Set<string>();
  for (const rule of [whole, ...(isNewAddress ? BY_NAME_AND_MORE : BY_NAME), ...BY_CONTENT]) {
    if (taken.size === present.length || taken.size === known.length) break;
    const value = (identity: Identity): string | undefined => rule(identity, identity.isShared);
    const earlier = soleHolders(known, value);
    for (const [common, identity] of soleHolders(present, value)) {
      const key = earlier.get(common)?.key;
      if (identity.key || !key || taken.has(key)) continue;
      identity.key = key;
      taken.add(key);
    }
  }

  for (const { key } of known) taken.add(key);
  for (const identity of present) {
    identity.key ||= freshKey(identity, taken);
    taken.add(identity.key);
  }
  return [...distinct.values()];
}

/** A link is a weak name: a status page or a daily column gives the same one to each new entry. */
function isOtherStory(earlier: Traits, later: Traits): boolean {
  return (["title", "date", "body"] as const).every((trait) => earlier[trait] !== later[trait]);
}

/** The identities by a value that no other of them has. */
function soleHolders(all: readonly Identity[], valueOf: (one: Identity) => string | undefined): Map<string, Identity> {
  const holders = new Map<string, Identity>();
  const repeated = new Set<string>();
  for (const identity of all) {
    const value = valueOf(identity);
    if (value === undefined) continue;
    if (holders.has(value)) repeated.add(value);
    holders.set(value, identity);
  }
  for (const value of repeated) holders.delete(value);
  return holders;
}

/** Keys are stored for good, so what goes into them must never change. */
function freshKey(identity: Identity, taken: ReadonlySet<string>): string {
  const { name, isShared } = identity;
  let key = name && !isShared ? name : digest(whole(identity), 16);
  while (taken.has(key)) key = digest(key + whole(identity), 16);
  return key;
}
