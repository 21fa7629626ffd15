import { z } from "zod";

/** Days; null for never. */
export const days = z.union(
  [z.number().min(0), z.literal("immediate").transform(() => 0), z.enum(["never", "off"]).transform(() => null)],
  "expected a number of days, immediate or never",
);

/** The parameters of a group or topic that say what expires. */
export const expirySettings = z.object({
  "auto-expire": z.boolean().optional(),
  "total-expire": z.boolean().optional(),
  "expiry-wait": days.optional(),
  "expiry-target": z.string().min(1).optional(),
  "expiry-paused": z.boolean().optional(),
  retention: days.optional(),
});
