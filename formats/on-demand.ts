import { createRequire } from "node:module";

// Large packages that most threads never need, and no start.

function onDemand<Package>(name: string): () => Package {
  let loaded: Package | undefined;
  return () => (loaded ??= createRequire(import.meta.url)(name) as Package);
}

export const iconv = onDemand<typeof import("iconv-lite")>("iconv-lite");
export const re2 = onDemand<typeof import("re2js")>("re2js");
export const mimeFunctions = onDemand<typeof import("nodemailer/lib/mime-funcs")>("nodemailer/lib/mime-funcs");
