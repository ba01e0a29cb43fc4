// Package ending sums up a study that plays contacts. Its runs have an end in place of an equilibrium.
package ending

import "github.com/zealot-sim/zealot/config"

// Query gives each scenario's runs, their last time, and the mean of N1 then with its standard error.
const Query = `select scenario, count(*) as runs, t, avg(n1_end) as mean_n1, stddev_samp(n1_end order by run) / sqrt(count(*)) as stderr
from runs join (select scenario, "until" as t, row_number() over () as position from scenarios) using (scenario)
group by scenario, t, position order by position`

// IsQuickToPredict reports whether the exact means along a scenario's contacts take no more than a few seconds.
func IsQuickToPredict(s *config.Scenario) bool {
	const mostInstants, mostSpells = 2e8, 1e5
	c := s.About.Contacts
	if c == nil {
		return false
	}
	played := float64(s.Network.StoredContacts) * max(s.Until/c.Round, 1)
	return played <= mostSpells || (!c.Spells && played <= mostInstants)
}
