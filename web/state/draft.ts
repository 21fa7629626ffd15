import { signal } from "@preact/signals";
import type { Draft, NewDraft } from "../../client/drafts.ts";
import { dialog } from "./dialog.ts";
import { place } from "./place.ts";
import { daemon } from "./session.ts";

/** The draft in the composer. One that was just made is thrown away if it is closed untouched. */
export const composing = signal<{ draft: Draft; isFresh: boolean } | undefined>(undefined);

export function edit(draft: Draft, isFresh = false): void {
  composing.value = { draft, isFresh };
  dialog.value = "compose";
}

export async function write(): Promise<void> {
  edit(await daemon().drafts.create({ kind: "new", group: place.peek().group }), true);
}

export async function answer(
  kind: NewDraft["kind"],
  { group, number }: { group: string; number: number },
  quote: boolean,
): Promise<void> {
  edit(await daemon().drafts.create({ kind, articles: [{ group, number }], quote }), true);
}
