import { generateKeyPairSync, randomBytes } from "node:crypto";
import { chownSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import forge from "node-forge";

const { pki } = forge;
const DAY = 86_400_000;
const AUTHORITY = [{ name: "commonName", value: "Lab" }];

function newKey() {
  const pem = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({ type: "pkcs1", format: "pem" });
  return { pem, key: pki.privateKeyFromPem(pem) };
}

function certificate(subject, key, signer, extensions) {
  const made = pki.createCertificate();
  made.publicKey = pki.setRsaPublicKey(key.n, key.e);
  made.serialNumber = `01${randomBytes(8).toString("hex")}`;
  made.validity = { notBefore: new Date(Date.now() - DAY), notAfter: new Date(Date.now() + 30 * DAY) };
  made.setSubject(subject);
  made.setIssuer(AUTHORITY);
  made.setExtensions(extensions);
  made.sign(signer, forge.md.sha256.create());
  return pki.certificateToPem(made);
}

/** Writes ca.pem, and cert.pem with key.pem for `names` (as in `IP:127.0.0.1,DNS:localhost`), in the folder `cwd`. */
export function makeCertificates({ cwd, uid, gid }, names) {
  const [authority, server] = [newKey(), newKey()];
  const altNames = names
    .split(",")
    .map((name) => (name.startsWith("IP:") ? { type: 7, ip: name.slice(3) } : { type: 2, value: name.slice(4) }));
  const files = {
    "ca.pem": certificate(AUTHORITY, authority.key, authority.key, [
      { name: "basicConstraints", cA: true, critical: true },
      { name: "keyUsage", keyCertSign: true, critical: true },
    ]),
    "cert.pem": certificate([{ name: "commonName", value: "server" }], server.key, authority.key, [
      { name: "subjectAltName", altNames },
    ]),
    "key.pem": server.pem,
  };
  for (const [name, pem] of Object.entries(files)) {
    writeFileSync(join(cwd, name), pem, { mode: name === "key.pem" ? 0o600 : 0o644 });
    if (uid !== undefined) chownSync(join(cwd, name), uid, gid);
  }
}
