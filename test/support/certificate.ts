// A self-signed certificate, made anew for each run so that the repository holds no private key.

import { generateKeyPairSync, sign } from "node:crypto";

/** One DER element. */
function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

const sequence = (...parts) => der(0x30, ...parts);
const oid = (hex) => der(0x06, Buffer.from(hex, "hex"));

const ECDSA_WITH_SHA256 = sequence(oid("2a8648ce3d040302"));
const [COMMON_NAME, SUBJECT_ALT_NAME] = [oid("550403"), oid("551d11")];

/** By default it is valid for 127.0.0.1, and until 2049. The fields are those of RFC 5280, section 4.1. */
export function certificate({ address = [127, 0, 0, 1], until = "491231000000Z" } = {}) {
  const { publicKey, privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const name = sequence(der(0x31, sequence(COMMON_NAME, der(0x0c, "linkwire test"))));
  const content = sequence(
    der(0xa0, der(0x02, [2])),
    der(0x02, [1]),
    ECDSA_WITH_SHA256,
    name,
    sequence(der(0x17, "200101000000Z"), der(0x17, until)),
    name,
    publicKey.export({ type: "spki", format: "der" }),
    der(0xa3, sequence(sequence(SUBJECT_ALT_NAME, der(0x04, sequence(der(0x87, address)))))),
  );
  const signed = sequence(content, ECDSA_WITH_SHA256, der(0x03, [0], sign("sha256", content, privateKey)));
  return {
    cert: `-----BEGIN CERTIFICATE-----\n${signed.toString("base64").replace(/.{1,64}/g, "$&\n")}-----END CERTIFICATE-----\n`,
    key: privateKey.export({ type: "pkcs8", format: "pem" }),
  };
}
