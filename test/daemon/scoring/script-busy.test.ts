import { expect, test, vi } from "vitest";
import { Timeout, withTimeout } from "../../../daemon/scoring/scripts/clock.ts";
import { loadScript } from "../../../daemon/scoring/scripts/load.ts";
import { group, numbered } from "./script-support.ts";

vi.mock("../../../daemon/scoring/scripts/clock.ts", { spy: true });

test("a timeout in which the script had no processor is not held against it", async () => {
  const script = await loadScript("rule.ts", "export default (a) => a.number");
  vi.mocked(withTimeout).mockImplementationOnce(() => {
    throw new Timeout();
  });
  expect(await script.run(group, numbered(2))).toMatchObject([{ score: 1 }, { score: 2 }]);
  expect(script.problems()).toEqual([]);
  expect(vi.mocked(withTimeout).mock.lastCall[0]).toBe(2000);
});
