import { z } from "zod";
import { complaintsOf, printComplaint } from "../formats/complaints.ts";
import { messageOf } from "../formats/errors.ts";
import { parsePredicate, type Predicate } from "../formats/predicate.ts";

/** Which bodies to keep offline. What one level leaves out comes from the level above. */
export interface DownloadSetting {
  /** `all` differs from `true` in taking read and low-scored articles too. */
  when?: Predicate | "all";
  shortLines?: number;
  longLines?: number;
  lowScore?: number;
  highScore?: number;
  /** Null for never. */
  expireDays?: number | null;
}

export interface AgentSettings {
  prefetch: number;
  /** In bytes. */
  cacheSize: number;
  categories: Record<string, DownloadSetting>;
}

const UNITS: Record<string, number> = { B: 1, KB: 2 ** 10, MB: 2 ** 20, GB: 2 ** 30 };
const SIZE = /^(\d+(?:\.\d+)?) ?([KMG]?B)$/i;

const fields = z.strictObject({
  category: z.string().optional(),
  when: z.unknown().optional(),
  shortLines: z.int().min(0).optional(),
  longLines: z.int().min(0).optional(),
  lowScore: z.int().optional(),
  highScore: z.int().optional(),
  expireDays: z
    .union([z.number().min(0), z.literal("off").transform(() => null)], "expected a number, or off")
    .optional(),
});

/** A category's name, a predicate, or a map of `category`, `when` and thresholds. */
export function downloadSetting(categories: AgentSettings["categories"]): z.ZodType<DownloadSetting> {
  return z.unknown().transform((given, check) => {
    try {
      return readSetting(given, new Map(Object.entries(categories)));
    } catch (error) {
      check.addIssue({ code: "custom", message: messageOf(error) });
      return z.NEVER;
    }
  });
}

function readSetting(given: unknown, categories: Map<string, DownloadSetting>): DownloadSetting {
  const isMap =
    typeof given === "object" &&
    given !== null &&
    !Array.isArray(given) &&
    !["and", "or", "not"].some((key) => key in given);
  const result = fields.safeParse(
    isMap ? given : typeof given === "string" && categories.has(given) ? { category: given } : { when: given },
  );
  if (!result.success) throw new Error(complaintsOf(result.error).map(printComplaint).join("; "));
  const { category, when, ...thresholds } = result.data;
  const base = category === undefined ? {} : categories.get(category);
  if (!base) throw new Error(`there is no category "${category}"`);
  return { ...base, ...thresholds, ...(when !== undefined && { when: when === "all" ? when : parsePredicate(when) }) };
}

export const agentKeys = {
  prefetch: z.int().min(0).max(1000).default(30),
  cacheSize: z
    .union([z.int().min(0), z.string().regex(SIZE)], "expected a size such as 500MB")
    .transform((size) => {
      const [, amount = size, unit = "B"] = SIZE.exec(String(size)) ?? [];
      return Math.round(Number(amount) * (UNITS[unit.toUpperCase()] ?? 1));
    })
    .prefault("500MB"),
  categories: z.record(z.string(), downloadSetting({})).default({}),
};
