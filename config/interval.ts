import { z } from "zod";
import { optionTools } from "../backends/option-tools.ts";

const SHORTEST = 1000;
const { duration } = optionTools("");

/** How often to poll, in milliseconds; null for `off`. */
export const intervalSetting = z.preprocess(
  (value) => (value === "off" ? null : value),
  duration.refine((time) => time >= SHORTEST, "must be at least 1s, or off").nullable(),
);
