import fc from "fast-check";
import { expect, test } from "vitest";
import { FormatError } from "../../formats/errors.ts";
import { damaged, RUN } from "./damage.ts";
import { PARSERS } from "./parsers.ts";

test.each(Object.entries(PARSERS))("damaged %s cause no crash and no hang", async (_, parser) => {
  const { samples, refuses } = parser;
  const failureOf = async (text) => {
    try {
      await parser.read(text);
      return undefined;
    } catch (error) {
      return error;
    }
  };
  for (const sample of samples) expect(await failureOf(sample)).toBeUndefined();
  const property = fc.asyncProperty(damaged(samples), async (text) => {
    const failure = await failureOf(text);
    if (failure && !(refuses && failure instanceof FormatError)) throw failure;
  });
  await fc.assert(property, RUN);
});
