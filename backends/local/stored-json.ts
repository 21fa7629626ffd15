import type { z } from "zod";

/** Reads stored JSON. Null when it has another shape, as after a change of back end: the caller then starts afresh. */
export function parseStored<Shape>(schema: z.ZodType<Shape>, json: string | null): Shape | null {
  try {
    return schema.parse(JSON.parse(json ?? ""));
  } catch {
    return null;
  }
}
