/** A server's words without a password that it echoes, as typed or within the Base64 of a SASL exchange. */
export function withoutSecret(words: string, secret: string | undefined): string {
  if (!secret) return words;
  // Any word may decode to one or two given bytes by chance.
  const holdsSecret = (run: string): boolean => secret.length > 2 && Buffer.from(run, "base64").includes(secret);
  return words.replace(/[A-Za-z\d+/]{8,}={0,2}/g, (run) => (holdsSecret(run) ? "…" : run)).replaceAll(secret, "…");
}
