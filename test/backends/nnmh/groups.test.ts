import { expect, test } from "vitest";
import nnmh from "../../../backends/nnmh/index.ts";
import { follow, input } from "../../support/local-stores.ts";

test("a store that Gnus wrote has the groups and numbers that Gnus finds in it", async () => {
  const store = follow(nnmh, { directory: input("stores/nnmh") });
  expect(await store.names()).toEqual(["inbox", "lists", "lists.kiln"]);
  expect((await store.sync("lists")).numbers).toEqual([]);
  expect((await store.sync("lists.kiln")).numbers).toEqual([1, 2, 3, 4]);
});
