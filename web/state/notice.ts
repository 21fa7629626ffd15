import { signal } from "@preact/signals";
import { explain } from "./session.ts";

const SHOWN_FOR = 7000;

export interface Notice {
  text: string;
  isError?: boolean;
  undo?: () => Promise<unknown>;
}

export const notice = signal<Notice | undefined>(undefined);

export function tell(told: Notice): void {
  notice.value = told;
  setTimeout(() => notice.value === told && (notice.value = undefined), SHOWN_FOR);
}

/** Runs something for the user, who is told if it fails. */
export function attempt(work: () => unknown): void {
  const run = async (): Promise<unknown> => work();
  run().catch((error: unknown) => tell({ text: explain(error), isError: true }));
}
