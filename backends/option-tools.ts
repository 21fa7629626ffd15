import { z } from "zod";
import type { OptionTools } from "./backend.ts";
import { resolvePath } from "./resolve-path.ts";

const UNITS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/;
const DURATION_HELP = "expected a time such as 30s, 10m, 2h or 1d";

/** The schemas that the configuration shares with back ends. Relative paths start at `folder`. */
export function optionTools(folder: string): OptionTools {
  return {
    z,
    path: z
      .string()
      .min(1)
      .transform((path) => resolvePath(folder, path)),
    duration: z
      .string({ error: DURATION_HELP })
      .transform((text) => {
        const [, amount, unit = ""] = DURATION.exec(text) ?? [];
        return Number(amount) * (UNITS[unit] ?? 0) || 0;
      })
      .refine((milliseconds) => milliseconds > 0, DURATION_HELP),
  };
}
