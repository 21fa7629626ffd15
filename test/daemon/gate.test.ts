import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Gate } from "../../daemon/access/gate.ts";
import { Store } from "../../daemon/store/store.ts";
import { scratch } from "../support/scratch.ts";

function gateWithClock() {
  const store = new Store(join(scratch(), "tidings.db"));
  onTestFinished(() => store.close());
  const clock = {
    time: 1e6,
    delays: [],
    now: () => clock.time,
    after: (delay, work) => (clock.delays.push(delay), work()),
  };
  return { gate: new Gate("right", store, clock), clock };
}

test("repeated wrong secrets wait ever longer, and the right one never does", async () => {
  const { gate, clock } = gateWithClock();
  for (let tries = 0; tries < 10; tries++) expect(await gate.admit("wrong")).toBeUndefined();
  expect(await gate.admit("right")).toBe("all");
  expect(clock.delays).toEqual([250, 500, 1000, 2000, 4000, 5000, 5000]);
  clock.time += 61_000;
  await gate.admit("wrong");
  expect(clock.delays).toHaveLength(7);
});

test("a ticket is good for two minutes", async () => {
  const { gate, clock } = gateWithClock();
  const [early, late] = [gate.newTicket(), gate.newTicket()];
  clock.time += 119_000;
  expect(await gate.redeem(early)).toBe("right");
  clock.time += 2000;
  expect(await gate.redeem(late)).toBeUndefined();
});
