import { expect, test } from "vitest";
import nnvirtual from "../../backends/nnvirtual/index.ts";
import { parseOverview } from "../../formats/overview.ts";
import { backendContext, changesOf, openBackend, signal } from "../support/backend.ts";
import { message } from "../support/messages.ts";
import { backendContract } from "./contract.ts";

/** Stands in for the daemon's store. */
function shelves(...names) {
  const groups = new Map(names.map((name) => [name, []]));
  let arrival = 0;
  return {
    groups,
    library: {
      groups: () => [...groups.keys()],
      arrivals: (group, after, limit) =>
        groups
          .get(group)
          .filter((each) => each.arrival > after)
          .slice(0, limit),
    },
    add: (group, name, headers) => {
      const [raw, held] = [Buffer.from(message(name, headers)), groups.get(group)];
      held.push({ arrival: ++arrival, number: held.length + 1, fingerprint: name, overview: parseOverview(raw), raw });
    },
  };
}

backendContract("nnvirtual", nnvirtual, () => {
  const { groups, library, add } = shelves("mail:one");
  return {
    options: { groups: { all: "^mail:" } },
    group: "all",
    context: { library },
    add: (...names) => names.forEach((name) => add("mail:one", name)),
    bytes: ({ origin }) => groups.get(origin.group)[origin.number - 1].raw,
  };
});

test("matching parts merge by date, any batch's cursor resumes, and a part that leaves is named", async () => {
  const parts = ["mail:a", "mail:b", "mail:c", "news:d"];
  const { groups, library, add } = shelves(...parts);
  const names = Array.from({ length: 900 }, (_, minute) => {
    add(parts[minute % 4], `n${minute}`, { Date: new Date(Date.UTC(2024, 0, 1, 0, minute)).toUTCString() });
    return `On n${minute}`;
  }).filter((_, minute) => minute % 4 < 3);
  const backend = openBackend(nnvirtual, { groups: { all: "^mail:" } }, backendContext({ library }));
  const { subjects, batches, cursor } = await changesOf(backend, "all");
  expect(subjects).toEqual(names);
  expect((await changesOf(backend, "all", batches[0].cursor)).subjects).toEqual(
    names.slice(batches[0].articles.length),
  );

  groups.delete("mail:b");
  expect((await changesOf(backend, "all", cursor)).batches).toMatchObject([{ detached: ["mail:b"] }]);
});

test("a bad regexp is refused, in the configuration and from a client", async () => {
  expect(() => openBackend(nnvirtual, { groups: { all: "(" } })).toThrow("is not a regexp");
  await expect(openBackend(nnvirtual, {}).define("(", signal)).rejects.toThrow("is not a regexp");
});
