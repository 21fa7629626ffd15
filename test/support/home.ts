import { onTestFinished, vi } from "vitest";
import { scratch } from "./scratch.ts";

/** Gives the test a home folder of its own, so that nothing reads the real ~/.authinfo. */
export function emptyHome() {
  const home = scratch();
  vi.stubEnv("HOME", home);
  onTestFinished(() => void vi.unstubAllEnvs());
  return home;
}
