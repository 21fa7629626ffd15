import { signal } from "@preact/signals";
import type { Draft, NewDraft } from "../../client/drafts.ts";
import { dialog } from "./dialog.ts";
import { place } from "./place.ts";
import { daemon } from "./session.ts";

export type Typed = Partial<Pick<Draft, "headers" | "body">>;

/** The draft in the composer. One that was just made is thrown away if it is closed untouched. */
export const composing = signal<{ draft: Draft; isFresh: boolean; unsaved?: Typed } | undefined>(undefined);

export function edit(draft: Draft, isFresh = false, unsaved?: Typed): void {
  composing.value = { draft, isFresh, unsaved };
  dialog.value = "compose";
}

export async function write(): Promise<void> {
  edit(await daemon().drafts.create({ kind: "new", group: place.peek().group }), true);
}

export async function answer({ group, number }: { group: string; number: number }, how: NewDraft): Promise<void> {
  edit(await daemon().drafts.create({ ...how, articles: [{ group, number }] }), true);
}
