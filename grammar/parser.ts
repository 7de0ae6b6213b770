/** The grammar of policies, paths and operations. src/syntax/build.ts turns its trees into the AST. */
import type { CstNode, IParserErrorMessageProvider, IToken, ParserMethod, TokenType } from 'chevrotain';
import { CstParser, EOF, isRecognitionException, tokenMatcher } from './chevrotain.js';
import * as t from './tokens.js';
import { Word as w } from './tokens.js';

type Production = ParserMethod<[], CstNode>;

/** An error's message is just the labels of the tokens that would have fitted, one to a line. */
const labels = (types: (TokenType | undefined)[]): string =>
  [...new Set(types.map((type) => type?.LABEL ?? ''))].join('\n');

const expectations: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected }) => labels([expected]),
  buildNotAllInputParsedMessage: () => 'the end',
  buildNoViableAltMessage: ({ expectedPathsPerAlt }) =>
    labels(expectedPathsPerAlt.flat().map((path) => path[0])),
  buildEarlyExitMessage: ({ expectedIterationPaths }) =>
    labels(expectedIterationPaths.map((path) => path[0])),
};

/** After a lone `/`, these start a statement only on a new line. */
const LINE_WORDS = [w.import, w.hide, w.lock];
export const STATEMENT_WORDS = [
  ...[w.schema, w.dtd, w.module, w.namespace, w.default, w.param, w.option],
  ...[w.annotate, w.role, w.update, w.query, w.test, ...LINE_WORDS],
];
const CHANGE_WORDS = [w.insert, w.delete, w.replace, w.rename];
export const EXPECTATION_WORDS = [w.permitted, w.denied, w.invalid, w.visible, w.hidden];
export const TEST_WORDS = [w.document, w.role, w.param, ...EXPECTATION_WORDS];

const STEP_STARTS = [t.Name, t.Star, t.At, t.Dot, t.Dots];
const PATH_STARTS = [...STEP_STARTS, t.Slash, t.Slashes, t.LParen];

export class PolicyParser extends CstParser {
  /** The text of the input. Recovery looks at where its lines start. */
  text = '';

  constructor() {
    super(t.vocabulary, { errorMessageProvider: expectations, maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  readonly policy: Production = this.RULE('policy', () => this.each(this.statement, STATEMENT_WORDS, EOF));

  /** What the commands and `rewrite` take from a user. */
  readonly request: Production = this.RULE('request', () => {
    this.OR([
      { GATE: () => this.atOperation(), ALT: () => this.SUBRULE(this.operation) },
      { ALT: () => this.SUBRULE(this.union) },
    ]);
    this.OPTION(() => this.CONSUME(t.Semicolon));
  });

  private readonly statement: Production = this.RULE('statement', () => {
    const { schema, module, namespace, param, setting, rule, restriction, role, update, query, test } = this;
    this.oneOf([
      schema,
      this.import,
      module,
      namespace,
      param,
      setting,
      rule,
      restriction,
      role,
      update,
      query,
      test,
    ]);
  });

  private readonly schema = this.RULE('schema', () => {
    this.OR([{ ALT: () => this.CONSUME(w.schema) }, { ALT: () => this.CONSUME(w.dtd) }]);
    this.CONSUME(t.Text);
    this.OPTION(() => {
      this.CONSUME(w.root);
      this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => this.CONSUME(t.Name) });
    });
  });

  private readonly import = this.RULE('import', () => this.all(w.import, t.Text));

  private readonly module = this.RULE('module', () => {
    this.CONSUME(w.module);
    this.CONSUME(t.Text);
  });

  private readonly namespace = this.RULE('namespace', () => {
    this.OR([
      { ALT: () => this.all(w.namespace, t.Name, t.Equals) },
      { ALT: () => [this.CONSUME(w.default), this.CONSUME(w.namespace)] },
    ]);
    this.CONSUME(t.Text);
  });

  private readonly param = this.RULE('param', () => this.all(w.param, t.Variable));

  private readonly setting = this.RULE('setting', () => this.all(w.option, t.Name, t.Equals, t.Name));

  private readonly rule = this.RULE('rule', () => {
    this.CONSUME(w.annotate);
    this.AT_LEAST_ONE_SEP1({ SEP: t.Comma, DEF: () => this.SUBRULE(this.type) });
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => this.SUBRULE(this.right) });
    this.CONSUME(t.Equals);
    this.OR([
      { ALT: () => this.CONSUME(t.Name) },
      { ALT: () => [this.SUBRULE(this.predicate), this.OPTION(() => this.CONSUME(w._h))] },
    ]);
  });

  private readonly right = this.RULE('right', () => {
    this.all(t.Name, t.LBracket);
    this.AT_LEAST_ONE_SEP({
      SEP: t.Comma,
      DEF: () => [this.OPTION(() => this.CONSUME(t.At)), this.SUBRULE(this.nodeTest)],
    });
    this.CONSUME(t.RBracket);
  });

  private readonly type = this.RULE('type', () => this.anyOf(t.Name, t.Star));

  private readonly restriction = this.RULE('restriction', () => {
    this.anyOf(w.hide, w.lock);
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => this.SUBRULE(this.union) });
  });

  private readonly roleLine = this.RULE('roleLine', () => this.oneOf([this.rule, this.restriction]));

  private readonly role = this.RULE('role', () => {
    this.all(w.role, t.Name);
    this.OPTION(() => [this.CONSUME(w.extends), this.CONSUME(t.Name)]);
    this.CONSUME(t.LBrace);
    this.each(this.roleLine, [w.annotate, w.hide, w.lock], t.RBrace);
    this.CONSUME(t.RBrace);
  });

  private readonly update = this.RULE('update', () => {
    this.CONSUME(w.update);
    this.SUBRULE(this.signature);
    this.SUBRULE(this.operation);
  });

  private readonly query = this.RULE('query', () => {
    this.CONSUME(w.query);
    this.SUBRULE(this.signature);
    this.SUBRULE(this.union);
  });

  private readonly signature = this.RULE('signature', () => {
    this.all(t.Name, t.LParen);
    this.MANY_SEP({ SEP: t.Comma, DEF: () => this.CONSUME(t.Variable) });
    this.CONSUME(t.RParen);
    this.CONSUME(t.Equals);
  });

  private readonly test = this.RULE('test', () => {
    this.all(w.test, t.Text, t.LBrace);
    this.each(this.testLine, TEST_WORDS, t.RBrace);
    this.CONSUME(t.RBrace);
  });

  private readonly testLine = this.RULE('testLine', () => {
    this.OR1([
      { ALT: () => [this.CONSUME(w.document), this.anyOf(t.Text, t.Literal)] },
      { ALT: () => [this.CONSUME(w.role), this.CONSUME(t.Name)] },
      {
        ALT: () => {
          this.all(w.param, t.Variable, t.Equals);
          this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => this.CONSUME(t.Text) });
        },
      },
      { ALT: () => this.SUBRULE(this.updateExpectation) },
      { ALT: () => this.SUBRULE(this.readExpectation) },
    ]);
  });

  private readonly updateExpectation = this.RULE('updateExpectation', () => {
    this.anyOf(w.permitted, w.denied, w.invalid);
    this.SUBRULE(this.operation);
  });

  private readonly readExpectation = this.RULE('readExpectation', () => {
    this.anyOf(w.visible, w.hidden);
    this.SUBRULE(this.union);
  });

  private readonly operation: Production = this.RULE('operation', () => {
    this.oneOf([this.insert, this.delete, this.replace, this.rename, this.list, this.loop, this.save]);
  });

  private readonly list = this.RULE('list', () => {
    this.CONSUME(t.LParen);
    this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => this.SUBRULE(this.operation) });
    this.CONSUME(t.RParen);
  });

  private readonly loop = this.RULE('loop', () => {
    this.all(w.for, t.Variable, w.in);
    this.SUBRULE(this.union);
    this.CONSUME(w.return);
    this.SUBRULE(this.operation);
  });

  private readonly save = this.RULE('save', () => {
    this.CONSUME(w.save);
    this.SUBRULE(this.source);
    this.CONSUME(w.over);
    this.SUBRULE(this.union);
    this.OPTION(() => [this.CONSUME(w.from), this.SUBRULE1(this.source)]);
  });

  private readonly insert = this.RULE('insert', () => {
    this.CONSUME(w.insert);
    this.OPTION(() => this.SUBRULE(this.nodeWord));
    this.SUBRULE(this.source);
    this.OR1([
      { ALT: () => this.CONSUME(w.into) },
      { ALT: () => [this.CONSUME(w.as), this.anyOf(w.first, w.last), this.CONSUME1(w.into)] },
      { ALT: () => this.CONSUME(w.before) },
      { ALT: () => this.CONSUME(w.after) },
    ]);
    this.SUBRULE(this.union);
  });

  private readonly delete = this.RULE('delete', () => {
    this.CONSUME(w.delete);
    this.SUBRULE(this.target);
  });

  private readonly replace = this.RULE('replace', () => {
    this.CONSUME(w.replace);
    this.OR([
      {
        GATE: () => this.is(2, w.of),
        ALT: () => {
          this.all(w.value, w.of);
          return [this.SUBRULE(this.target), this.CONSUME(w.with), this.SUBRULE(this.value)];
        },
      },
      { ALT: () => [this.SUBRULE1(this.target), this.CONSUME1(w.with), this.SUBRULE(this.source)] },
    ]);
  });

  private readonly rename = this.RULE('rename', () => {
    this.CONSUME(w.rename);
    this.SUBRULE(this.target);
    this.all(w.as, t.Text);
  });

  private readonly target = this.RULE('target', () => {
    this.OPTION({
      GATE: () => this.is(2, ...PATH_STARTS, t.Variable),
      DEF: () => this.SUBRULE(this.nodeWord),
    });
    this.SUBRULE(this.union);
  });

  private readonly nodeWord = this.RULE('nodeWord', () => this.anyOf(w.node, w.nodes));

  private readonly source: Production = this.RULE('source', () => {
    this.OR([
      { ALT: () => this.CONSUME(t.Literal) },
      { ALT: () => this.CONSUME(t.Variable) },
      {
        ALT: () => [
          this.all(w.attribute, t.Name, t.LBrace),
          this.SUBRULE(this.value),
          this.CONSUME(t.RBrace),
        ],
      },
      {
        ALT: () => {
          this.CONSUME(t.LParen);
          this.MANY_SEP({ SEP: t.Comma, DEF: () => this.SUBRULE(this.source) });
          this.CONSUME(t.RParen);
        },
      },
    ]);
  });

  private readonly value = this.RULE('value', () => this.anyOf(t.Text, t.Variable));

  private readonly disjunction: Production = this.RULE('disjunction', () =>
    this.separated(this.conjunction, w.or),
  );

  private readonly conjunction = this.RULE('conjunction', () => this.separated(this.equality, w.and));

  private readonly equality = this.RULE('equality', () => {
    this.SUBRULE(this.relation);
    this.MANY(() => [this.anyOf(t.Equals, t.NotEquals), this.SUBRULE1(this.relation)]);
  });

  private readonly relation = this.RULE('relation', () => this.separated(this.union, t.Relation));

  private readonly union: Production = this.RULE('union', () => this.separated(this.path, t.Bar));

  private readonly path = this.RULE('path', () => {
    this.OR1([
      {
        GATE: () => !this.is(1, t.Name) || (this.is(2, t.LParen) && !this.is(1, w.text)),
        ALT: () => {
          this.SUBRULE(this.primary);
          this.MANY(() => this.SUBRULE(this.predicate));
          this.OPTION(() => [this.anyOf(t.Slash, t.Slashes), this.SUBRULE(this.steps)]);
        },
      },
      {
        ALT: () => {
          this.CONSUME(t.Slash);
          this.OPTION1({ GATE: () => !this.endsAfterRoot(), DEF: () => this.SUBRULE1(this.steps) });
        },
      },
      { ALT: () => [this.CONSUME(t.Slashes), this.SUBRULE2(this.steps)] },
      { ALT: () => this.SUBRULE3(this.steps) },
    ]);
  });

  private readonly steps = this.RULE('steps', () => {
    this.SUBRULE(this.step);
    this.MANY(() => [this.anyOf(t.Slash, t.Slashes), this.SUBRULE1(this.step)]);
  });

  private readonly step = this.RULE('step', () => {
    this.OR([
      { ALT: () => this.CONSUME(t.Dot) },
      { ALT: () => this.CONSUME(t.Dots) },
      { ALT: () => [this.CONSUME(t.At), this.SUBRULE(this.nodeTest)] },
      {
        GATE: () => this.is(2, t.Colons),
        ALT: () => [this.all(t.Name, t.Colons), this.SUBRULE1(this.nodeTest)],
      },
      { ALT: () => this.SUBRULE2(this.nodeTest) },
    ]);
    this.MANY(() => this.SUBRULE(this.predicate));
  });

  /** Any `name()` is read, so that the error can name a test other than `text()`. */
  private readonly nodeTest = this.RULE('nodeTest', () => {
    this.SUBRULE(this.type);
    this.OPTION(() => this.all(t.LParen, t.RParen));
  });

  private readonly predicate: Production = this.RULE('predicate', () => {
    this.CONSUME(t.LBracket);
    this.SUBRULE(this.disjunction);
    this.CONSUME(t.RBracket);
  });

  private readonly primary = this.RULE('primary', () => {
    this.OR([
      { ALT: () => this.CONSUME(t.Text) },
      { ALT: () => this.CONSUME(t.Digits) },
      { ALT: () => this.CONSUME(t.Variable) },
      { ALT: () => [this.CONSUME(t.LParen), this.SUBRULE(this.disjunction), this.CONSUME(t.RParen)] },
      {
        ALT: () => {
          this.all(t.Name, t.LParen);
          this.MANY_SEP({ SEP: t.Comma, DEF: () => this.SUBRULE1(this.disjunction) });
          this.CONSUME2(t.RParen);
        },
      },
    ]);
  });

  private all(...types: TokenType[]): void {
    types.forEach((type, i) => this.consume(10 + i, type));
  }

  private anyOf(...types: TokenType[]): void {
    this.OR(types.map((type) => ({ ALT: () => this.consume(20, type) })));
  }

  private oneOf(productions: Production[]): void {
    this.OR(productions.map((production) => ({ ALT: () => this.SUBRULE(production) })));
  }

  private separated(operand: Production, operator: TokenType): void {
    this.SUBRULE(operand);
    this.MANY(() => [this.CONSUME(operator), this.SUBRULE1(operand)]);
  }

  private is(ahead: number, ...types: TokenType[]): boolean {
    return types.some((type) => tokenMatcher(this.LA(ahead), type));
  }

  /** A path may also start with parentheses, and with an element called `insert` or `for`. */
  private atOperation(): boolean {
    let at = 1;
    while (this.is(at, t.LParen)) at++;
    if (this.is(at, w.for)) return this.is(at + 1, t.Variable);
    if (!this.is(at, ...CHANGE_WORDS, w.save)) return false;
    if (this.is(at + 1, EOF, t.LBracket, t.RParen, t.Bar, t.Semicolon)) return false;
    return !this.is(at + 1, t.Slash, t.Slashes) || this.LA(at + 1).startOffset > t.endOf(this.LA(at));
  }

  /** A lone `/` is a whole path, so the word after it may belong to what follows and be no step. */
  private endsAfterRoot(): boolean {
    if (this.is(1, w.with, w.as)) return this.is(2, t.Text, t.Variable, t.Literal, t.LParen, w.attribute);
    if (this.is(1, w.from)) return this.is(2, t.Variable, t.Literal);
    if (this.is(1, w.return)) return this.is(2, ...CHANGE_WORDS, w.for, t.LParen);
    if (this.is(1, w.schema)) return this.is(2, t.Text);
    if (this.is(1, ...LINE_WORDS)) return this.startsLine(this.LA(1)) && this.is(2, ...PATH_STARTS, t.Text);
    if (this.is(1, ...EXPECTATION_WORDS) && this.is(2, ...PATH_STARTS) && this.startsLine(this.LA(1)))
      return true;
    return (
      this.is(1, ...STATEMENT_WORDS, w.document) &&
      this.is(2, t.Name, t.Text, t.Variable, t.Star, t.Literal) &&
      (this.startsLine(this.LA(1)) ||
        !this.is(2, ...STATEMENT_WORDS, w.with, w.as, w.and, w.or, w.return, w.from))
    );
  }

  private startsLine({ startOffset }: IToken): boolean {
    let at = startOffset - 1;
    while (this.text[at] === ' ' || this.text[at] === '\t') at--;
    return at < 0 || /[\r\n;{}]/.test(this.text.charAt(at));
  }

  /**
   * Any number of items up to `end`. After a mistake it skips to the next item and goes on. Chevrotain's
   * own recovery resumes at any keyword, which misfires in a language whose keywords are also names.
   */
  private each(item: Production, starts: TokenType[], end: TokenType): void {
    const one = (): void => {
      this.SUBRULE(item);
      this.OPTION9(() => this.CONSUME(t.Semicolon));
    };
    if (this.RECORDING_PHASE) return this.MANY(one);
    const atEnd = (): boolean =>
      this.is(1, end, EOF) || (end !== EOF && !this.is(1, ...starts) && this.atItem(STATEMENT_WORDS));
    while (!atEnd()) {
      const first = this.LA(1);
      try {
        one();
      } catch (error) {
        if (!(error instanceof Error) || !isRecognitionException(error)) throw error;
        if (this.LA(1) === first) this.SKIP_TOKEN();
        for (let depth = 0; !this.is(1, EOF) && (depth > 0 || !(atEnd() || this.atItem(starts)));) {
          if (this.is(1, t.LBrace)) depth++;
          else if (this.is(1, t.RBrace) && depth > 0) depth--;
          this.SKIP_TOKEN();
        }
      }
    }
  }

  private atItem(starts: TokenType[]): boolean {
    return (
      this.is(1, ...starts) &&
      (this.startsLine(this.LA(1)) || (this.is(4, t.LBracket) && this.is(1, w.annotate)))
    );
  }
}
