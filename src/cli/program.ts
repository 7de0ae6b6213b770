/** The command line: what each command takes. What each does is in commands/. */
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../base/version.js';
import { DONE, type Flags, type Io, USAGE } from './command.js';
import { type Job, runHere } from './dispatch.js';
import { reporting } from './render.js';

interface Spec {
  usage: string;
  /** The operands, where commander has no way to say them. */
  shownAs?: string;
  summary: string;
  example: string;
  options?: Option[];
  /** Whether it takes `--role` and `--param`. */
  decides?: boolean;
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function collectParameter(text: string, earlier: Flags['param'] = []): Flags['param'] {
  const [, name, value] = /^\$?([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Write NAME=VALUE.');
  return [...earlier, [name, value]];
}

const output = (what: string): Option =>
  new Option('-o, --output <file>', `write ${what} to this file, atomically`);
const outDir = (what: string): Option =>
  new Option('--out-dir <folder>', `write each ${what} into this folder, under its document's name`);
const target = (): Option =>
  new Option(
    '--target <target>',
    'xquf needs the Update Facility; copy returns changed documents; exist is for eXist-db',
  )
    .choices(['xquf', 'copy', 'exist'])
    .default('xquf');

const writing = (dryRun: string): Option[] => [
  output('the changed document'),
  new Option('--in-place', 'replace the document, atomically').conflicts('output'),
  new Option('--dry-run', dryRun),
  new Option('--indent', 'give new and removed elements lines of their own, as their siblings have'),
];

const specs = (): Spec[] => [
  {
    usage: 'compile <policy>',
    summary: 'compile a policy to an XQuery module of guards',
    example: 'compile hospital.pol -o guards.xqm',
    options: [
      output('the module'),
      new Option('--check', 'write nothing, and fail if the output file is not up to date').conflicts(
        'watch',
      ),
      new Option('--watch', 'compile again whenever the policy or its schema changes'),
      new Option(
        '--only <names>',
        'only these public functions, with commas between, and what they need',
      ).argParser((names, earlier: string[] = []) => [
        ...earlier,
        ...names.split(',').map((name) => name.trim()),
      ]),
      target(),
    ],
  },
  {
    usage: 'check <policy...>',
    summary: 'report the errors and warnings of policies',
    example: 'check hospital.pol --deny-warnings',
    options: [
      new Option('--deny-warnings', 'fail on warnings too'),
      new Option('--format <format>', 'how to print them')
        .choices(['text', 'json', 'github', 'sarif'])
        .default('text'),
    ],
  },
  {
    usage: 'rewrite <policy> <operation-or-path>',
    summary: 'print a standalone query that does only what the policy permits',
    example: `rewrite hospital.pol "delete //result" --role doctor --param ward=cardiology`,
    options: [new Option('--xpath', 'print only the rewritten target, as XPath 3.1'), target()],
    decides: true,
  },
  {
    usage: 'apply <policy> <document> <operation...>',
    shownAs: '<policy> <document...> <operation>',
    summary: 'run a guarded update on files, and print or write the changed documents',
    example: `apply hospital.pol hospital.xml "delete //result" --role doctor --param ward=cardiology --dry-run`,
    options: [
      ...writing('write nothing, and print a diff'),
      outDir('changed document').conflicts(['output', 'inPlace']),
    ],
    decides: true,
  },
  {
    usage: 'save <policy> <document> <edited>',
    summary: 'save an edited view back into its document, and print that',
    example: 'save copy-editor.pol article.xml edited.xml --in-place',
    options: [
      new Option('--at <path>', 'the element that the view is of, if not the root'),
      new Option('--from <file>', 'the view as it was fetched; fail if it has changed since'),
      ...writing('write nothing, and print each change with its verdict, then a diff'),
    ],
    decides: true,
  },
  {
    usage: 'query <policy> <document> <path>',
    summary: "print what a path selects in a document's view",
    example: `query hospital.pol hospital.xml "//patient/pname" --role doctor --param ward=cardiology`,
    decides: true,
  },
  {
    usage: 'view <policy> [document...]',
    summary: "print a document's view, or without a document the view's schema",
    example: 'view hospital.pol --role doctor',
    options: [outDir('view')],
    decides: true,
  },
  {
    usage: 'explain <policy> <document> <operation-or-path>',
    summary: 'show the verdict on each selected node, and the rule behind it',
    example: `explain hospital.pol hospital.xml "delete //result" --role intern --param ward=cardiology`,
    decides: true,
  },
  {
    usage: 'test <policy...>',
    summary: "run the policies' test blocks, and list the rules that none exercised",
    example: 'test hospital.pol',
  },
  {
    usage: 'diff <old> <new>',
    summary: 'show the rights that each role gained and lost, and fail if there are any',
    example: 'diff released/hospital.pol hospital.pol --prove',
    options: [new Option('--prove', 'fail unless the two are proved equal')],
  },
  {
    usage: 'report <policy> [document]',
    summary: 'write an HTML page about the policy, for a reviewer',
    example: 'report hospital.pol hospital.xml --param ward=cardiology -o report.html',
    options: [output('the page').makeOptionMandatory()],
    decides: true,
  },
  {
    usage: 'fmt <policy...>',
    summary: 'format policies in place',
    example: 'fmt hospital.pol --check',
    options: [new Option('--check', 'write nothing, and fail if a file is not formatted')],
  },
];

export async function main(argv: string[], io: Io, run = (job: Job) => runHere(job, io)): Promise<number> {
  let code = DONE;
  const program = new Command('polc')
    .description('Compiles an access policy for XML into an XQuery Update module.')
    .version(version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => io.out(text),
      writeErr: (text) => io.err(text),
      getOutHasColors: () => io.colour.out,
      getErrHasColors: () => io.colour.err,
    })
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` })
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText(
      'after',
      "\nExit codes: 0 done, 1 a fault or a refusal, 2 wrong usage or a file that can't be read or written.",
    );

  for (const { usage, shownAs, summary, example, options = [], decides } of specs()) {
    const command = program
      .command(usage)
      .description(summary)
      .addHelpText('after', `\nExample:\n  polc ${example}`);
    if (shownAs) command.usage(`[options] ${shownAs}`);
    for (const option of options) command.addOption(option);
    if (decides) {
      command
        .option('--role <name>', "the caller's role")
        .option(
          '--param <name=value>',
          "a parameter's value; repeat a name to give it several",
          collectParameter,
        );
    }
    command
      .option('--schema <file>', "use this DTD, XML Schema or RELAX NG instead of the policy's")
      .addOption(new Option('--dtd <file>', 'another name for --schema').conflicts('schema'))
      .option('--root <name>', "use this root element, or these with commas between, instead of the policy's")
      .option('--catalog <file>', 'an OASIS XML catalog; may be repeated', collect)
      .action(async () => {
        const job = { name: command.name(), operands: command.args, flags: command.opts<Flags>() };
        code = await run(job);
      });
  }
  return reporting(io, async () => {
    try {
      await program.parseAsync(argv, { from: 'user' });
      return code;
    } catch (error) {
      if (error instanceof CommanderError) return error.exitCode === 0 ? DONE : USAGE;
      throw error;
    }
  });
}
