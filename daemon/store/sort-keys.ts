import type { Mailbox } from "../../formats/address.ts";
import { fold } from "../../formats/fold.ts";
import type { Overview } from "../../formats/overview.ts";
import { firstRecipient } from "../../formats/summary/recipients.ts";
import { labelsOf } from "../../formats/summary/specifiers.ts";

// What lists are sorted by. The keys are stored, so a change here needs a migration.

export const NO_LABELS = "\uffff";

/** Without surrogates, JavaScript and SQLite put strings in the same order. */
export function sortKey(text: string): string {
  return fold(text.slice(0, 120)).replace(/[\ud800-\udfff]/g, "\ufffd");
}

export function nameKey({ name, address }: Mailbox): string {
  return sortKey(name || address);
}

/** Empty without a recipient. */
export function recipientKey(extra: Overview["extra"]): string {
  const first = firstRecipient(extra);
  return first ? nameKey(first) : "";
}

/** Articles without labels come last. */
export function labelKey(marks: readonly string[]): string {
  if (marks.length === 0) return NO_LABELS;
  const labels = labelsOf(marks);
  return (labels.length > 0 && sortKey(labels.map(sortKey).sort().join("\t"))) || NO_LABELS;
}
