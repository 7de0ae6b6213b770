/** The grammar of RELAX NG's compact syntax. */
import type { CstNode, IOrAlt, ParserMethod, TokenType } from 'chevrotain';
import { CstParser, EOF } from './chevrotain.js';
import * as t from './relaxng-tokens.js';

type Production = ParserMethod<[], CstNode>;

const k = t.Keyword;

export class CompactParser extends CstParser {
  constructor() {
    super(t.vocabulary, { maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  readonly file: Production = this.RULE('file', () => {
    this.MANY(() => this.SUBRULE(this.declaration));
    this.OR([
      { GATE: () => !this.atComponent(), ALT: () => this.SUBRULE(this.pattern) },
      { ALT: () => this.MANY1(() => this.SUBRULE(this.component)) },
    ]);
  });

  private readonly declaration: Production = this.RULE('declaration', () => {
    this.OPTION(() => this.CONSUME(k.default));
    this.OR(this.tokens(k.namespace, k.datatypes));
    this.OPTION1(() => this.CONSUME(t.AnyName));
    this.CONSUME(t.Equals);
    this.OR1([...this.tokens(k.inherit), { ALT: () => this.SUBRULE(this.literal) }]);
  });

  private readonly literal: Production = this.RULE('literal', () => {
    this.AT_LEAST_ONE_SEP({ SEP: t.Tilde, DEF: () => this.CONSUME(t.Literal) });
  });

  private readonly annotation: Production = this.RULE('annotation', () => {
    this.CONSUME(t.LBracket);
    this.MANY(() => this.OR([...this.tokens(t.Annotated), { ALT: () => this.SUBRULE(this.annotation) }]));
    this.CONSUME(t.RBracket);
  });

  /** Annotations after what they belong to. */
  private readonly following: Production = this.RULE('following', () => {
    this.CONSUME(t.Follows);
    this.OR(this.tokens(t.AnyName, t.Prefixed));
    this.SUBRULE(this.annotation);
  });

  private readonly component: Production = this.RULE('component', () => {
    this.OPTION(() => this.SUBRULE(this.annotation));
    this.OR([
      {
        GATE: () => this.LA(2).tokenType === t.LBracket,
        ALT: () => {
          this.OR1([
            { ALT: () => this.CONSUME1(t.Identifier, { LABEL: 'foreign' }) },
            ...this.tokens(t.Prefixed),
          ]);
          this.SUBRULE1(this.annotation);
        },
      },
      { ALT: () => this.SUBRULE(this.definition) },
      { ALT: () => (this.CONSUME(k.div), this.SUBRULE(this.block)) },
      {
        ALT: () => {
          this.CONSUME(k.include);
          this.SUBRULE(this.reference);
          this.OPTION1(() => this.SUBRULE1(this.block));
        },
      },
    ]);
  });

  private readonly definition: Production = this.RULE('definition', () => {
    this.OR(this.tokens(k.start, t.Identifier));
    this.OR1(this.tokens(t.Equals, t.Combine));
    this.SUBRULE(this.pattern);
  });

  private readonly block: Production = this.RULE('block', () => {
    this.CONSUME(t.LBrace);
    this.MANY(() => this.SUBRULE(this.component));
    this.CONSUME(t.RBrace);
  });

  private readonly reference: Production = this.RULE('reference', () => {
    this.SUBRULE(this.literal);
    this.OPTION(() => [k.inherit, t.Equals, t.AnyName].forEach((token) => this.CONSUME(token)));
  });

  private readonly pattern: Production = this.RULE('pattern', () => {
    this.AT_LEAST_ONE_SEP({ SEP: t.Connector, DEF: () => this.SUBRULE(this.particle) });
  });

  private readonly particle: Production = this.RULE('particle', () => {
    this.SUBRULE(this.primary);
    this.MANY(() => this.SUBRULE(this.following));
    this.OPTION(() => {
      this.CONSUME(t.Repeater);
      this.MANY1(() => this.SUBRULE1(this.following));
    });
  });

  private readonly primary: Production = this.RULE('primary', () => {
    this.OPTION(() => this.SUBRULE(this.annotation));
    this.OR([
      {
        ALT: () => {
          this.OR1(this.tokens(k.element, k.attribute));
          this.SUBRULE(this.names);
          this.SUBRULE(this.braced);
        },
      },
      { ALT: () => (this.OR2(this.tokens(k.list, k.mixed)), this.SUBRULE1(this.braced)) },
      { ALT: () => (this.CONSUME(k.parent), this.CONSUME1(t.Identifier)) },
      { ALT: () => (this.CONSUME(k.external), this.SUBRULE(this.reference)) },
      { ALT: () => (this.CONSUME(k.grammar), this.SUBRULE(this.block)) },
      { ALT: () => (this.CONSUME(t.LParen), this.SUBRULE(this.pattern), this.CONSUME(t.RParen)) },
      { ALT: () => this.SUBRULE(this.datatype) },
      { ALT: () => this.SUBRULE(this.literal) },
      ...this.tokens(k.empty, k.text, k.notAllowed, t.Identifier),
    ]);
  });

  private readonly braced: Production = this.RULE('braced', () => {
    this.CONSUME(t.LBrace);
    this.SUBRULE(this.pattern);
    this.CONSUME(t.RBrace);
  });

  private readonly datatype: Production = this.RULE('datatype', () => {
    this.OR(this.tokens(t.Prefixed, k.string, k.token));
    this.OR1([
      { ALT: () => this.SUBRULE(this.literal) },
      {
        ALT: () => {
          this.OPTION(() => {
            this.CONSUME(t.LBrace);
            this.MANY(() => this.SUBRULE(this.parameter));
            this.CONSUME(t.RBrace);
          });
          this.OPTION1(() => (this.CONSUME(t.Minus), this.SUBRULE(this.primary)));
        },
      },
    ]);
  });

  private readonly parameter: Production = this.RULE('parameter', () => {
    this.OPTION(() => this.SUBRULE(this.annotation));
    this.CONSUME(t.AnyName);
    this.CONSUME(t.Equals);
    this.SUBRULE(this.literal);
  });

  private readonly names: Production = this.RULE('names', () => {
    this.AT_LEAST_ONE_SEP({ SEP: t.Bar, DEF: () => this.SUBRULE(this.name) });
  });

  private readonly name: Production = this.RULE('name', () => {
    this.OPTION(() => this.SUBRULE(this.annotation));
    this.OR([
      ...this.tokens(t.AnyName, t.Prefixed),
      { ALT: () => (this.CONSUME(t.LParen), this.SUBRULE(this.names), this.CONSUME(t.RParen)) },
      {
        ALT: () => {
          this.OR1(this.tokens(t.Star, t.NsName));
          this.OPTION1(() => (this.CONSUME(t.Minus), this.SUBRULE(this.name)));
        },
      },
    ]);
    this.MANY(() => this.SUBRULE(this.following));
  });

  private tokens(...types: TokenType[]): IOrAlt<unknown>[] {
    return types.map((type) => ({ ALT: () => this.CONSUME(type) }));
  }

  /** Whether a file is a grammar, and not one pattern. Either can start with an annotation. */
  private atComponent(): boolean {
    let at = 1;
    for (let depth = 0; depth > 0 || this.LA(at).tokenType === t.LBracket; at++) {
      const { tokenType } = this.LA(at);
      if (tokenType === EOF) break;
      depth += Number(tokenType === t.LBracket) - Number(tokenType === t.RBracket);
    }
    return (
      [k.start, k.div, k.include, EOF].includes(this.LA(at).tokenType) ||
      [t.Equals, t.Combine, t.LBracket].includes(this.LA(at + 1).tokenType)
    );
  }
}
