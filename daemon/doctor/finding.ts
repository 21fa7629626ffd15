export interface Finding {
  /** What was checked: `configuration`, `rules`, `data folder`, `database`, or a server's name. */
  subject: string;
  /** A `note` is worth knowing, and no fault. */
  level: "ok" | "note" | "problem";
  message: string;
  /** What to do, unless the message says so. */
  advice: string | null;
}

export type Verdict = Omit<Finding, "subject">;

export const ok = (message: string): Verdict => ({ level: "ok", message, advice: null });
export const note = (message: string, advice: string | null = null): Verdict => ({ level: "note", message, advice });
export const problem = (message: string, advice: string | null = null): Verdict => ({
  level: "problem",
  message,
  advice,
});

export const about = (subject: string, verdicts: Verdict[]): Finding[] =>
  verdicts.map((each) => ({ subject, ...each }));

/** The verdicts, and unless one is a problem, word that all is well. */
export function orWell(verdicts: Verdict[], well: string): Verdict[] {
  return verdicts.some(({ level }) => level === "problem") ? verdicts : [ok(well), ...verdicts];
}
