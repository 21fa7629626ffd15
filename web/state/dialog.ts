import { signal } from "@preact/signals";

export type DialogName =
  | "add"
  | "browse"
  | "compose"
  | "drafts"
  | "arrange"
  | "save-search"
  | "why"
  | "raise"
  | "lower"
  | "rules"
  | "status"
  | "help";

export const dialog = signal<DialogName | undefined>(undefined);

export const openDialog = (name: DialogName) => (): void => void (dialog.value = name);
export const closeDialog = (): void => void (dialog.value = undefined);
