import { computed, signal } from "@preact/signals";

/** Where the reader is. It lives in the address, so that links, reloading and Back work. */
export interface Place {
  /** One of these three names the list. */
  group?: string;
  search?: string;
  best?: string;
  show?: string;
  sort?: string;
  flat?: string;
  article?: string;
  /** The article's group, in a list of many groups. */
  in?: string;
}

const read = (): Place => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

export const place = signal(read());
addEventListener("hashchange", () => (place.value = read()));

export function linkTo(to: Place): string {
  const given = Object.entries(to).filter((entry): entry is [string, string] => entry[1] !== undefined);
  return `#${new URLSearchParams(given).toString().replaceAll("%3A", ":")}`;
}

/** Going from one article to the next replaces the history's entry, so that Back leads to the list. */
export function go(to: Place): void {
  const replaces =
    to.article !== undefined && place.peek().article !== undefined && listOf(to) === listOf(place.peek());
  history[replaces ? "replaceState" : "pushState"](null, "", linkTo(to));
  place.value = read();
}

export function withoutArticle({ article: _article, in: _in, ...list }: Place): Place {
  return list;
}

export function atArticle({ group, number }: { group: string; number: number }): Place {
  const here = withoutArticle(place.value);
  return { ...here, in: group === here.group ? undefined : group, article: String(number) };
}

function listOf({ group, search, best, show, sort, flat }: Place): string {
  return JSON.stringify({ group, search, best, show, sort, flat });
}

/** Changes only when the list does. */
export const listKey = computed(() => listOf(place.value));
export const hasList = computed(() => (place.value.group ?? place.value.search ?? place.value.best) !== undefined);

export const chosen = computed(() => {
  const { group, in: home = group, article } = place.value;
  return home === undefined || article === undefined ? undefined : { group: home, number: Number(article) };
});
