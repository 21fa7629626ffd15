import { batch, computed, signal } from "@preact/signals";
import type { Article, Overview } from "../../client/client.ts";
import { chosenIndex, isSame, rows } from "./list.ts";
import { attempt, notice } from "./notice.ts";
import { chosen, place } from "./place.ts";
import { daemon, explain } from "./session.ts";

/** The open article. While the next is on its way, the last stays up. */
export const article = signal<(Article & { withImages: boolean }) | undefined>(undefined);
export const articleProblem = signal("");
export const hasArrived = computed(() => article.value !== undefined && isSame(article.value, chosen.value));

/** What commands act on: the chosen article, even while its text is on its way or cannot be had. */
export const current = computed((): Overview | undefined =>
  hasArrived.value ? article.value : rows.value[chosenIndex.value]?.article,
);

/** Shows the chosen article, and marks it as read once it is here. */
export async function loadArticle({ images = false } = {}): Promise<void> {
  const wanted = chosen.peek();
  if (!wanted) return void ([article.value, articleProblem.value] = [undefined, ""]);
  const { group, number } = wanted;
  const result = await daemon().article(group, number, { images }).catch(explain);
  if (!isSame(wanted, chosen.peek())) return;
  batch(() => {
    articleProblem.value = typeof result === "string" ? result : "";
    article.value = typeof result === "string" ? undefined : { ...result, withImages: images };
  });
  const isNew = typeof result !== "string" && !images && !result.marks.includes("read");
  if (!isNew || !place.peek().article) return;
  // This becomes the latest change of marks, so an Undo that is still on show would take back the wrong one.
  if (notice.peek()?.undo) notice.value = undefined;
  attempt(() => daemon().mark(group, { articles: String(number), add: ["read"] }));
}

/** A link cannot carry the token, so the bytes are fetched and handed to the browser as a download. */
export async function download(name: string, bytes: Promise<Uint8Array>): Promise<void> {
  const url = URL.createObjectURL(new Blob([new Uint8Array(await bytes)], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
