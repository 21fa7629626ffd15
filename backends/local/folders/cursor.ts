import { z } from "zod";

const JournalPlace = z.object({ file: z.uuid(), length: z.number(), crc: z.number() });
export type JournalPlace = z.infer<typeof JournalPlace>;

/** `failures` makes it news when a file that was never readable goes, so that the group's error goes with it. */
export const Cursor = z.object({ journal: JournalPlace, listing: z.boolean(), failures: z.number().optional() });
export type Cursor = z.infer<typeof Cursor>;
