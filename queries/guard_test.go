package queries_test

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zealot-sim/zealot/internal/base/problem"
	"github.com/zealot-sim/zealot/internal/testkit"
	"github.com/zealot-sim/zealot/internal/testkit/lab"
	"github.com/zealot-sim/zealot/queries"
)

func query(t *testing.T, dir, sql string) (queries.Result, error) {
	session := testkit.Must(queries.Open(t.Context(), lab.Open(t, dir), queries.Options{}))
	defer session.Close()
	var result queries.Result
	err := session.Query(t.Context(), sql, &result)
	return result, err
}

func TestNoQueryWritesAFile(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("a", "runs=1"))
	before := testkit.Tree(filepath.Dir(dir))
	inDir := strings.NewReplacer("FILE", filepath.Join(dir, "manifest.json"), "FOLDER", filepath.Join(dir, "new"))
	for _, sql := range []string{
		"from enable_profiling(format='json', save_location='FILE')",
		`call system.main."Enable_Profiling"(format='json', save_location='FILE')`,
		"from enable_logging(storage='file', storage_path='FOLDER')",
		"from query('from enable_' || 'profiling(format=''json'', save_location=''FILE'')')",
		"create macro m(x) as table from query(x); from m('from enable_' || 'logging(storage=''file'', storage_path=''FOLDER'')')",
		"set variable x = (select count(*) from query('from enable_' || 'logging(storage=''file'', storage_path=''FOLDER'')'))",
		`set "profiling_output" = 'FILE'; set "enable_profiling" = json`,
		"pragma profile_output = 'FILE'", "set log_query_path = 'FILE'", "set temp_directory = 'FOLDER'", "set lock_configuration = false",
		"copy runs to 'FILE'", "\ufeffcopy runs to 'FILE'", "select 1; \u200b\u00a0copy runs to 'FILE'", "select 1 -- a\r; copy runs to 'FILE'",
		"/* ; */ explain analyze copy runs to 'FILE'", "explain /* */ (analyze) copy runs to 'FILE'",
		"prepare p as copy runs to 'FILE'; execute p", "copy (pivot runs on run) to 'FILE'", "explain analyze copy (pivot runs on run) to 'FILE'",
		"export database 'FOLDER'", "attach 'FOLDER' as other", "install excel", "update extensions", "explain analyze\u00a0/**/copy runs to 'FILE'", "load json",
	} {
		_, err := query(t, dir, inDir.Replace(sql)+"; select 1")
		if _, made := os.Stat(filepath.Join(dir, "new")); !problem.Is(err) || made == nil || !maps.Equal(testkit.Tree(filepath.Dir(dir)), before) {
			t.Fatalf("%q gives %v, or has written", sql, err)
		}
	}
}

func TestHarmlessStatementsRun(t *testing.T) {
	t.Parallel()
	dir := lab.Run(t, lab.Starter("a", "runs=2"))
	for _, sql := range []string{
		"set variable x = log(100); select getvariable('x')::int",
		"set threads = 1; set TimeZone = 'UTC'; select 2",
		"\ufeffselect 2 as log -- not a copy; nor enable_logging()",
		"select length('copy; enable_logging') // 10",
		"create table t as from runs; insert into t from runs; delete from t where run = 0; select count(*) from t",
		"create macro twice(x) as 2 * x; prepare p as select 1; select twice(1)",
		"create table t as pivot runs on run using count(*); select count(*) from t",
		"select count(*) from (pivot runs on run using count(*))",
		"from query('select 1 + 1')",
		"create table t as select 1 as query; update t set query = 2; from t",
		"show tables; describe events; pragma table_info('runs'); select count(*) from information_schema.columns where column_name = 'cause' or table_name = 'dwell' and column_name = 'time'",
		"explain analyze select 1; explain (format json) from runs; pragma version; select 2",
	} {
		if result, err := query(t, dir, sql); err != nil || fmt.Sprint(result.Rows) != "[[2]]" {
			t.Errorf("%q gives %v, %v", sql, result.Rows, err)
		}
	}
}

func TestAQueryNeedsNoTemporaryFolderUntilItSpills(t *testing.T) {
	dir := lab.Run(t, lab.Starter("a", "runs=1"))
	t.Setenv("TMPDIR", filepath.Join(dir, "absent"))
	_, err := query(t, dir, "errors")
	testkit.Check(t, err)
	_, err = query(t, dir, "set memory_limit = '20MB'; create table t as select hash(range) from range(20000000); select 1")
	testkit.Fails(t, err, "set TMPDIR")
}
