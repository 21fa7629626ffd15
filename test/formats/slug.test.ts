import { expect, test } from "vitest";
import { freeSlug } from "../../formats/slug.ts";

test("namesakes are numbered in order, without trying every number", () => {
  const taken = new Set();
  let tries = 0;
  for (let count = 1; count <= 1000; count++) {
    const name = freeSlug("Ada’s Kiln", "feed", (each) => ++tries > 0 && taken.has(each));
    expect(name).toBe(count === 1 ? "adas-kiln" : `adas-kiln-${count}`);
    taken.add(name);
  }
  expect(tries).toBeLessThan(25_000);
});
