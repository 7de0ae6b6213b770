/** The RESTXQ example, started as the manual says and driven over HTTP; and its races in eXist-db. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { test } from 'uvu';
import * as assert from 'uvu/assert';
import { compile } from '../../dist/src/index.js';
import { EXIST, onExist, stored } from '../engines/exist.js';
import { folder, fromRoot, program, read, testWith } from '../support/files.js';
import { quote } from '../support/suites.js';

const [CLIENTS, PASSWORD] = [8, 'test'];
const SERVER = {
  what: "BaseX's HTTP server from npm run engines",
  present: fs.existsSync(fromRoot('.engines/basex-http')) && program('java').present,
};

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const tally = (items) => items.toSorted().join(' ');
const THREE_OF_EIGHT = (yes, no) => tally(times(CLIENTS, (i) => (i < 3 ? yes : no)));
const ONE_OF_EIGHT = (yes, no) => tally(times(CLIENTS, (i) => (i < 1 ? yes : no)));

async function freePort() {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Starts the service, gives the work a function that sends a request, and stops it. */
async function withService(work) {
  const port = await freePort();
  const server = spawn('sh', [fromRoot('dsl-examples/service/start.sh'), port], {
    env: { ...process.env, PASSWORD },
  });
  const [exited, bodies] = [once(server, 'exit'), []];
  try {
    await new Promise((resolve, reject) => {
      let log = '';
      for (const stream of [server.stdout, server.stderr])
        stream.on('data', (data) => (log += data).includes('Server was started') && resolve());
      exited.then(() => reject(new Error(log)));
    });
    await work(async (user, method, path, body, headers = { 'content-type': 'text/plain' }) => {
      const login = user ? { authorization: `Basic ${btoa(`${user}:${PASSWORD}`)}` } : {};
      const response = await fetch(`http://127.0.0.1:${port}/patients/${path}`, {
        method,
        body,
        headers: { ...login, ...headers },
      });
      bodies.push(await response.text());
      return { status: response.status, text: bodies.at(-1) };
    });
    assert.not.match(bodies.join(), /policy 471|secret of the server/);
  } finally {
    server.kill();
    await exited;
  }
}

async function answersEachRequest(send) {
  const { text: view } = await send('nurse', 'GET', 'p2');
  const put = (edited, user = 'nurse') => send(user, 'PUT', 'p2', view + edited);
  const secret = folder({ 's.txt': 'secret of the server' })('s.txt');
  const included = `<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="${secret}" parse="text"/>`;
  const requests = [
    [401, () => send(undefined, 'GET', 'p2')],
    [401, () => send('admin', 'GET', 'p2')],
    [404, () => send('nurse', 'GET', 'p9')],
    [404, () => send('doctor', 'POST', 'p9/treatments?route=oral&drug=tea')],
    [403, () => send('nurse', 'POST', 'p2/treatments?route=oral&drug=tea&role=doctor')],
    [422, () => send('doctor', 'POST', 'p2/treatments?route=by-post&drug=tea')],
    [403, () => put(view.replace('Second', 'Third'))],
    [403, () => put(view.replace('<notes>', '<insurance>none</insurance><notes>'))],
    [403, () => put(view.replace('walk', included))],
    [
      422,
      () =>
        put(view.replace('</treatments>', `${'<treatment route="oral"/>'.repeat(3)}</treatments>`), 'doctor'),
    ],
    [400, () => put('<patient>')],
    [
      400,
      () =>
        send(
          'nurse',
          'PUT',
          'p2',
          `<!DOCTYPE p [<!ENTITY e SYSTEM "${secret}">]>${view}${view.replace('walk', '&e;')}`,
        ),
    ],
    [404, () => send('nurse', 'PUT', 'p2', view, { 'content-type': 'application/xml' })],
    [204, () => put(view.replace('walk', 'run'))],
    [409, () => put(view.replace('walk', 'swim'))],
  ];
  for (const [status, request] of requests) assert.is((await request()).status, status, String(request));
  assert.is((await send('doctor', 'GET', 'p2')).text, view.replace('walk', 'run'));
}

async function winsEachRaceOnce(send) {
  const added = await Promise.all(
    times(CLIENTS, (i) => send('doctor', 'POST', `p1/treatments?route=oral&drug=d${i}`)),
  );
  assert.is(tally(added.map(({ status }) => status)), THREE_OF_EIGHT(204, 403));
  for (let round = 0; round < 10; round++) {
    const { text: view } = await send('nurse', 'GET', 'p1');
    assert.is(view.split('<treatment ').length - 1, 3);
    const edits = times(CLIENTS, (i) => view.replace(/<notes>[^<]*/, `<notes>Round ${round}, client ${i}.`));
    const saves = await Promise.all(edits.map((edited) => send('nurse', 'PUT', 'p1', view + edited)));
    assert.is(
      tally(saves.map(({ status, text }) => `${status}${text.split(':')[0]}`)),
      ONE_OF_EIGHT('204', '409stale'),
    );
    assert.is(
      (await send('nurse', 'GET', 'p1')).text,
      edits[saves.findIndex(({ status }) => status === 204)],
    );
  }
}

testWith(test, SERVER, 'the service maps refusals, shows nothing hidden, and holds under eight clients', () =>
  withService(async (send) => {
    await answersEachRequest(send);
    await winsEachRaceOnce(send);
  }),
);

const ROUNDS = 3;

/** For each round: what the racing treatments and saves came to, and the view afterwards. */
async function racesInExist(module) {
  const query = (body) => `import module namespace guard = "urn:polc:ward" at "ward.xqm";
    let $doc := doc("/db/ward.xml"), $doctor := map { "role": "doctor" } return ${body}`;
  const outcome = (call) => query(`try { (${call}, "done") } catch * { local-name-from-QName($err:code) }`);
  const view =
    '<patient id="p2"><name>Second Patient</name><notes>Went for a walk.</notes><treatments><treatment route="oral">aspirin</treatment></treatments></patient>';
  const round = [
    `count(${stored('ward', read('dsl-examples/service/ward.xml'))})`,
    times(CLIENTS, (i) => outcome(`guard:treat($doc, "p1", "oral", "d${i}", $doctor)`)),
    times(CLIENTS, (i) =>
      outcome(
        `guard:put($doc, "p2", parse-xml(${quote(view.replace('walk', `walk ${i}`))})/*, parse-xml(${quote(view)})/*, $doctor)`,
      ),
    ),
    query('count(guard:patient($doc, "p1", $doctor)//treatment)'),
  ];
  const lines = await onExist(times(ROUNDS, () => round).flat(), { 'ward.xqm': module });
  return times(ROUNDS, () => {
    const [, ...own] = lines.splice(0, 2 * CLIENTS + 2);
    return [tally(own.slice(0, CLIENTS)), tally(own.slice(CLIENTS, -1)), own.at(-1)];
  });
}

testWith(test, EXIST, 'the same races are won once in eXist-db, and are not without the lock', async () => {
  const { module } = await compile(fromRoot('dsl-examples/service/ward.pol'), {
    target: 'exist',
    only: ['patient', 'put', 'treat'],
  });
  const wanted = times(ROUNDS, () => [THREE_OF_EIGHT('done', 'denied'), ONE_OF_EIGHT('done', 'stale'), '3']);
  assert.equal(await racesInExist(module), wanted);
  assert.not.equal(
    await racesInExist(module.replace(/util:exclusive-lock\(\s*guard:_stored\(\$doc\),/g, '(')),
    wanted,
  );
});

test.run();
