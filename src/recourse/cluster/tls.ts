// The files of a TLS connection, and what its failures mean. No message shows a parameter's value, which may be a key.
import { createPrivateKey, X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Address } from './address.js';
import { unusable } from './address.js';

const PEM_START = '-----BEGIN';
/** The codes of a certificate whose authority is unknown, of a peer that hung up, and of one that does not speak TLS. */
const UNTRUSTED = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|CERT_SIGNATURE_FAILURE/;
const HUNG_UP = /^(ECONNRESET|EPIPE)$|^ERR_SSL_.*ALERT/;
const NOT_TLS = /WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG/;

const codeOf = (error: unknown): string => (error instanceof Error && 'code' in error ? String(error.code) : '');

/** What the client needs for TLS, if the address asks for it. Throws an `InputError` for a file that will not serve. */
export function tlsOptions(address: Address): ConnectionOptions | undefined {
  const { tls, host } = address;
  if (!tls) return undefined;
  const attempt = <Value>(work: () => Value, fault: string): Value => {
    try {
      return work();
    } catch (error) {
      throw unusable(address, `${fault} (${codeOf(error)})`);
    }
  };
  const [ca, cert, keyFile] = (['cacert', 'cert', 'key'] as const).map((name) => {
    const value = tls[name];
    if (value === undefined || value.includes(PEM_START)) return value;
    return attempt(() => readFileSync(value, 'utf8'), `the file of the parameter ${name} cannot be read`);
  });
  const certificate = (name: string, text: string): X509Certificate =>
    attempt(() => new X509Certificate(text), `the parameter ${name} gives no certificate in PEM form`);
  // Node would pass over an authority that it cannot read, and then trust nobody.
  if (ca !== undefined) certificate('cacert', ca);
  const server = { ca, servername: isIP(host) ? undefined : host };

  const { passphrase } = tls;
  if (cert === undefined) {
    if (keyFile === undefined && passphrase === undefined) return server;
    throw unusable(address, 'the parameters key and passphrase need the parameter cert');
  }
  const client = certificate('cert', cert);
  const key = keyFile ?? cert;
  const privateKey = attempt(
    () => createPrivateKey({ key, passphrase: passphrase ?? '' }),
    key.includes('ENCRYPTED')
      ? 'the key is encrypted, and the parameter passphrase is missing or wrong'
      : 'the parameter key must give a private key in PEM form',
  );
  if (!client.checkPrivateKey(privateKey)) throw unusable(address, 'the key does not belong to the certificate');
  return { ...server, cert, key, passphrase };
}

/** Why a server is silent from the start, as far as TLS may explain it. A plain server ignores a handshake. */
export function explainSilence({ tls }: Pick<Address, 'tls'>, connected: boolean): string {
  return tls && !connected ? '. If it does not use TLS, write redis:// for rediss://' : '';
}

/**
 * Why a first connection ended, with or without an `error`, if TLS may explain it. `connected` tells whether the
 * handshake was over: in TLS 1.3 a server judges the client's certificate only after that, and then just hangs up.
 */
export function explainEnding({ tls }: Address, connected: boolean, error?: unknown): string | undefined {
  const code = codeOf(error);
  if (UNTRUSTED.test(code)) {
    return tls?.cacert
      ? 'its certificate is not signed by the authority of the parameter cacert'
      : 'its certificate is signed by an unknown authority. Name that authority by adding ?cacert=FILE to the URL';
  }
  if (NOT_TLS.test(code)) return 'it does not use TLS. Write redis:// for rediss://';
  if (error !== undefined && !HUNG_UP.test(code)) return undefined;
  if (!tls) return 'it closed the connection. If it uses TLS, write rediss:// for redis://';
  if (!connected && !code.includes('ALERT')) {
    return `it closed the connection in the TLS handshake${explainSilence({ tls }, connected)}`;
  }
  return tls.cert
    ? 'it closed the connection. It probably refuses the client certificate: check its authority and its dates'
    : 'it closed the connection. It probably wants a client certificate: give the URL the parameters cert and key';
}
