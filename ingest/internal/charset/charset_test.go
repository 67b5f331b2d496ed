package charset

import (
	"strings"
	"testing"

	"github.com/nighthaul/nighthaul/plan/record"
)

func encode(t *testing.T, name, text string) []byte {
	t.Helper()
	data, err := record.Charset(name).NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestGuesses(t *testing.T) {
	for _, c := range [][2]string{
		{"windows-1252", "Café"},
		{"windows-1252", "C/ NÀPOLS, PLAÇA D’ESPANYA, PL. DE LA REVOLUCIÓ"},
		{"windows-1252", "Bygdøynes, Sørenga, Ullevål, Tøyen – øst"},
		{"windows-1252", "Hôpital, Crêperie, Straße, Müller, Peña, São João, Città"},
		{"windows-1250", "Łódź Fabryczna, Plac Wolności, Świętokrzyska, Żeromskiego"},
		{"windows-1250", "Náměstí Míru, Karlův most, Dvořákovo nábřeží"},
		{"windows-1254", "Kadıköy, Beşiktaş, Çağlayan"},
		{"windows-1257", "Brīvības iela, Ķengarags, Mežaparks, Pļavnieki"},
		{"cp850", "Hôtel de Ville, République, Opéra, Bibliothèque"},
		{"macintosh", "Hôtel de Ville, République, Opéra, Bibliothèque"},
		{"windows-1251", "Площадь Революции, Тверская улица"},
		{"windows-1253", "Πλατεία Συντάγματος, Μοναστηράκι"},
		{"windows-1255", "כיכר רבין, שדרות רוטשילד"},
		{"windows-1256", "محطة الخليج التجاري, حديقة الصفا"},
		{"euc-kr", "서울역 광장, 여의나루역 앞"},
		{"gbk", "人民广场, 中山公园, 西直门"},
		{"shift_jis", "東京駅前, さくら通り, センター"},
		{"big5", "捷運科技大樓站, 復興南路二段"},
	} {
		want := "id,name\n1," + c[1] + "\n"
		got, warning, err := Decode(encode(t, c[0], want), "")
		if string(got) != want || !strings.Contains(warning, `encoding = "`+c[0]) || err != nil {
			t.Errorf("%s is read as %q with %q and %v", c[0], got, warning, err)
		}
	}
}

func TestWhatIsStatedIsNoGuess(t *testing.T) {
	const text, declared = "Łódź", `<?xml version="1.0" encoding="ISO-8859-2"?>Łąka`
	for name, c := range map[string]struct {
		data          []byte
		setting, want string
	}{
		"the setting":                {encode(t, "iso-8859-2", text), "latin2", text},
		"UTF-8 beside a setting":     {[]byte(text), "windows-1252", text},
		"a mark beside a setting":    {encode(t, "utf-16be", "\ufeff"+text), "windows-1252", text},
		"UTF-32":                     {[]byte("\xff\xfe\x00\x00A\x00\x00\x00"), "", "A"},
		"a declaration and settings": {encode(t, "iso-8859-2", declared), "windows-1252", declared},
	} {
		if got, warning, err := Decode(c.data, c.setting); string(got) != c.want || warning != "" || err != nil {
			t.Errorf("%s: got %q with %q and %v", name, got, warning, err)
		}
	}
}

func TestAStrayByteSparesTheRest(t *testing.T) {
	if got, warning, _ := Decode([]byte("Łódź, Caf\xe9"), ""); string(got) != "Łódź, Café" || warning == "" {
		t.Errorf("got %q with %q", got, warning)
	}
}
