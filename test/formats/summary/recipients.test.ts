import fc from "fast-check";
import { expect, test } from "vitest";
import { firstRecipient, recipientsOf } from "../../../formats/summary/recipients.ts";

test("the first recipient is the first of all recipients", () => {
  const scraps = ["Ada", "ada@example.org", "<ben@example.org>", ...' ,;:"()<>@.'.split("")];
  const header = fc.string({ unit: fc.constantFrom(...scraps), maxLength: 6 });
  const agrees = (to, cc) => {
    expect(firstRecipient({ to, cc })).toEqual(recipientsOf({ to, cc }).next().value);
  };
  fc.assert(fc.property(header, header, agrees), { seed: 1, numRuns: 3000 });
});
