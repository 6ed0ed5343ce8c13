import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { inspect } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startWorker } from '../../../src/cluster.js';
import { InputError, readModel, solve } from '../../../src/index.js';
import { FARMER, runCli } from '../../support/cli.js';
import { describeWith } from '../../support/corpus.js';
import { folderWith } from '../../support/scratch.js';
import { closedPort, startCluster } from './support.js';

const path = folderWith({ 'openssl.cnf': '[req]\ndistinguished_name = names\n[names]\n' });
const openssl = (words) => execFileSync('openssl', words.split(' '), { cwd: path(), stdio: 'pipe' });

/** Writes NAME.crt and NAME.key: an authority, or with an `issuer` a certificate for the loopback address. */
function issue(name, issuer?) {
  const key = `-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key`;
  const role = issuer
    ? `-CA ${issuer}.crt -CAkey ${issuer}.key -addext subjectAltName=IP:127.0.0.1`
    : '-addext basicConstraints=critical,CA:TRUE';
  openssl(`req -config openssl.cnf -x509 -days 2 -subj /CN=${name} ${key} ${role} -out ${name}.crt`);
}

const installed = !spawnSync('redis-server', ['--version']).error && !spawnSync('openssl', ['version']).error;

describeWith('redis-server or openssl', installed)('a server with a private authority and client certificates', () => {
  const FILES = { cacert: 'authority.crt', cert: 'client.crt', key: 'client.key' };
  const endings = [];
  let cluster, port, farmer;
  beforeAll(async () => {
    for (const [name, issuer] of [['authority'], ['server', 'authority'], ['client', 'authority'], ['stranger']]) {
      issue(name, issuer);
    }
    openssl('pkey -in client.key -aes128 -passout pass:sesame -out locked.key');
    writeFileSync(
      path('both.pem'),
      readFileSync(path('client.key'), 'utf8') + readFileSync(path('client.crt'), 'utf8'),
    );
    port = await closedPort();
    cluster = await startCluster((ending) => endings.push(ending), 'sesame', [
      ...['--tls-port', `${port}`, '--tls-ca-cert-file', path('authority.crt')],
      ...['--tls-cert-file', path('server.crt'), '--tls-key-file', path('server.key')],
    ]);
    farmer = await readModel(FARMER);
  });
  afterAll(() => endings.forEach((ending) => ending()));

  function urlWith({ passphrase, ...files }, valueOf = path) {
    const given = Object.entries(files).filter(([, file]) => file);
    const parameters = new URLSearchParams(given.map(([name, file]) => [name, valueOf(file)]));
    if (passphrase) parameters.set('passphrase', passphrase);
    return `rediss://:sesame@127.0.0.1:${port}?${parameters}`;
  }

  async function expectRefusal(redis, cause) {
    const attempts = [solve(farmer, { redis }), startWorker({ redis })];
    for (const error of await Promise.all(attempts.map((attempt) => attempt.catch((thrown) => thrown)))) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).toMatch(cause);
      expect(inspect(error)).not.toMatch(/sesame|ECONNRESET|BEGIN/);
    }
  }

  test('serves the command', async () => {
    const worker = await cluster.addWorker(urlWith(FILES));
    const { code, stdout } = await runCli('solve', FARMER, '--json', '--redis', urlWith(FILES));
    worker.child.kill('SIGTERM');
    expect([code, (await worker.done).code]).toEqual([0, 0]);
    expect(JSON.parse(stdout).objective).toBeCloseTo(108_390, 1);
    expect(worker.log).toContain(`Serving rediss://127.0.0.1:${port} on`);
  });

  test.each([
    ['PEM text', () => urlWith(FILES, (file) => readFileSync(path(file), 'utf8'))],
    ['an encrypted key', () => urlWith({ ...FILES, key: 'locked.key', passphrase: 'sesame' })],
    ['a key beside its certificate', () => urlWith({ cacert: FILES.cacert, cert: 'both.pem' })],
  ])('serves the library, given %s', async (_, url) => {
    const worker = await startWorker({ redis: url(), threads: 1 });
    const { objective } = await solve(farmer, { redis: url() }).finally(() => worker.close());
    expect(objective).toBeCloseTo(108_390, 1);
  });

  test.each([
    [{ cacert: undefined }, /unknown authority.*cacert=FILE/],
    [{ cacert: 'stranger.crt' }, /not signed by the authority/],
    [{ cert: undefined, key: undefined }, /wants a client certificate/],
    [{ cert: 'stranger.crt', key: 'stranger.key' }, /refuses the client certificate/],
    [{ cacert: 'absent' }, /parameter cacert cannot be read \(ENOENT\)/],
    [{ cacert: 'client.key' }, /parameter cacert gives no certificate/],
    [{ cert: undefined }, /need the parameter cert/],
    [{ key: undefined }, /parameter key must give a private key/],
    [{ key: 'server.key' }, /does not belong to the certificate/],
    [{ key: 'locked.key' }, /passphrase is missing or wrong/],
    [{ key: 'locked.key', passphrase: 'sesame2' }, /passphrase is missing or wrong/],
    [{ ca: 'authority.crt' }, /parameters, each once: cacert, cert, key/],
  ])('says what is wrong with %o', (changes, cause) => expectRefusal(urlWith({ ...FILES, ...changes }), cause));

  test('refuses a certificate for another name', () =>
    expectRefusal(urlWith(FILES).replace('127.0.0.1', 'localhost'), /does not match certificate/));

  test('names the right scheme for a port', async () => {
    await expectRefusal(`redis://:sesame@127.0.0.1:${port}`, /write rediss:\/\/ for redis:/);
    await expectRefusal(cluster.url.replace('redis:', 'rediss:'), /rite redis:\/\/ for rediss:/);
  });

  test('never drops certificates for want of TLS', () =>
    expectRefusal(urlWith(FILES).replace('rediss:', 'redis:'), /Only TLS takes parameters/));
});
