// SPDX-License-Identifier: GPL-2.0-only OR MIT
/* The options that the plugin adds to pppd. */
#include <stdlib.h>
#include <string.h>

#include "plugin.h"

#define WORD_SIZE	16
#define NOT_GIVEN	(-1)
#define MAX_DISCARD	2	/* per cent */
/* An option with one argument, which dryrun prints from a static string. */
#define OPT_WORD	(OPT_PRIO | OPT_A2STRVAL | OPT_STATIC)

static bool enabled = 1;
static bool bare_reset_ack;
static bool delete_zeros;
static bool short_protocol;
static bool no_growth;
static int histories = NOT_GIVEN;
static int max_discard = NOT_GIVEN;
static enum pppcomp_lzs_check check = PPPCOMP_LZS_SEQUENCE;
static enum pppcomp_lzs_level level = PPPCOMP_LZS_DEFAULT;

static char histories_word[WORD_SIZE];
static char max_discard_word[WORD_SIZE];
static char check_word[WORD_SIZE];
static char level_word[WORD_SIZE];

static int set_number(const char *name, const char *text, int most, int *value, char *word)
{
	char *end;
	long number = strtol(text, &end, 10);

	if (end == text || *end || number < 0 || number > most) {
		ppp_option_error("%s must be a number from 0 to %d, not '%s'", name, most, text);
		return 0;
	}
	*value = (int)number;
	slprintf(word, WORD_SIZE, "%d", *value);
	return 1;
}

static int set_histories(char **argv)
{
	return set_number("lzs-histories", *argv, PPPCOMP_LZS_MAX_RX_HISTORIES, &histories,
			  histories_word);
}

static int set_max_discard(char **argv)
{
	return set_number("ccp-max-discard", *argv, 100, &max_discard, max_discard_word);
}

static int set_check(char **argv)
{
	unsigned int i;

	for (i = 0; pppcomp_ccp_check_name(i); i++) {
		if (!strcmp(*argv, pppcomp_ccp_check_name(i))) {
			check = i;
			slprintf(check_word, WORD_SIZE, "%s", *argv);
			return 1;
		}
	}
	ppp_option_error("lzs-check must be none, lcb, crc, sequence or extended, not '%s'",
			 *argv);
	return 0;
}

static int set_level(char **argv)
{
	if (!strcmp(*argv, "fast")) {
		level = PPPCOMP_LZS_FAST;
	} else if (!strcmp(*argv, "default")) {
		level = PPPCOMP_LZS_DEFAULT;
	} else if (!strcmp(*argv, "best")) {
		level = PPPCOMP_LZS_BEST;
	} else {
		ppp_option_error("lzs-level must be fast, default or best, not '%s'",
				 *argv);
		return 0;
	}
	slprintf(level_word, WORD_SIZE, "%s", *argv);
	return 1;
}

/* pppd negotiates 16 bits well enough; only its bsdcomp option stops at 15. */
static int set_bsdcomp16(char **argv)
{
	ccp_wantoptions[0].bsd_compress = 1;
	ccp_wantoptions[0].bsd_bits = 16;
	ccp_allowoptions[0].bsd_compress = 1;
	ccp_allowoptions[0].bsd_bits = 16;
	return 1;
}

static option_t options[] = {
	{ "lzs", o_bool, &enabled,
	  "Use Stac LZS compression", OPT_PRIO | 1 },
	{ "nolzs", o_bool, &enabled,
	  "Neither ask for nor allow Stac LZS", OPT_PRIOSUB },
	{ "lzs-histories", o_special, set_histories,
	  "Number of LZS histories to ask for", OPT_WORD, histories_word },
	{ "lzs-check", o_special, set_check,
	  "LZS check mode to ask for", OPT_WORD, check_word },
	{ "lzs-level", o_special, set_level,
	  "How hard to compress with LZS", OPT_WORD, level_word },
	{ "lzs-bare-reset-ack", o_bool, &bare_reset_ack,
	  "Leave the history number out of Reset-Acks", OPT_PRIO | 1 },
	{ "lzs-delete-zeros", o_bool, &delete_zeros,
	  "Delete a trailing zero from LZS frames", OPT_PRIO | 1 },
	{ "lzs-short-protocol", o_bool, &short_protocol,
	  "Shorten the protocol inside LZS frames", OPT_PRIO | 1 },
	{ "lzs-no-growth", o_bool, &no_growth,
	  "Never let LZS make a packet longer", OPT_PRIO | 1 },
	{ "bsdcomp16", o_special_noarg, set_bsdcomp16,
	  "Ask for and allow 16-bit BSD-Compress", OPT_PRIO },
	{ "ccp-max-discard", o_special, set_max_discard,
	  "Percentage of packets that compression may discard", OPT_WORD, max_discard_word },
	{ NULL }
};

void options_register(void)
{
	ppp_add_options(options);
}

/* Called once all options are read, so that their order does not matter. */
void options_check(void)
{
	if (stock_ccp.check_options)
		stock_ccp.check_options();
	if (!ccp_protent.enabled_flag)
		warn("Stac LZS can do nothing: the noccp option is set");
	if (check == PPPCOMP_LZS_NONE && histories > 0)
		ppp_option_error("lzs-check none cannot detect a loss, so lzs-histories must be 0");
	else if (check == PPPCOMP_LZS_EXTENDED && histories != NOT_GIVEN && histories != 1)
		ppp_option_error("lzs-check extended has one history, so lzs-histories must be 1");
	else
		return;
	exit(EXIT_OPTION_ERROR);
}

void options_fill(struct pppcomp_machine_config *config, struct pppcomp_machine_extras *extras)
{
	bool chosen = histories != NOT_GIVEN || *check_word;

	extras->fit_histories = !chosen;
	extras->min_delivery_others = 100 - (max_discard != NOT_GIVEN ? max_discard : MAX_DISCARD);
	extras->min_delivery_lzs = chosen && max_discard == NOT_GIVEN ? 0 : extras->min_delivery_others;
	extras->at_any_cost = max_discard == 100;
	extras->greets = 1;

	config->lzs.enabled = enabled;
	config->lzs.histories = histories != NOT_GIVEN ? histories : check != PPPCOMP_LZS_NONE;
	config->lzs.check = check;
	config->lzs.level = level;
	config->lzs.bare_reset_ack = bare_reset_ack;
	config->lzs.delete_zeros = delete_zeros;
	config->lzs.short_protocol = short_protocol;
	config->no_growth = no_growth;
}
