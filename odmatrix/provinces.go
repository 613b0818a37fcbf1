package odmatrix

import (
	"strconv"

	"github.com/pendolo/pendolo/internal/text"
)

// istatColumns are the names under which ISTAT lists the codes of communes.
var istatColumns = []string{"codice comune", "pro_com_t", "pro_com", "codice istat", "cod_istat", "istat"}

// italianProvinces has each region's provinces by ISTAT's codes.
var italianProvinces = map[string]map[int]string{
	"Piemonte":      {1: "Torino", 2: "Vercelli", 3: "Novara", 4: "Cuneo", 5: "Asti", 6: "Alessandria", 96: "Biella", 103: "Verbano-Cusio-Ossola"},
	"Valle d'Aosta": {7: "Aosta"},
	"Liguria":       {8: "Imperia", 9: "Savona", 10: "Genova", 11: "La Spezia"},
	"Lombardia": {
		12: "Varese", 13: "Como", 14: "Sondrio", 15: "Milano", 16: "Bergamo", 17: "Brescia", 18: "Pavia", 19: "Cremona", 20: "Mantova",
		97: "Lecco", 98: "Lodi", 108: "Monza e della Brianza",
	},
	"Trentino-Alto Adige":   {21: "Bolzano", 22: "Trento"},
	"Veneto":                {23: "Verona", 24: "Vicenza", 25: "Belluno", 26: "Treviso", 27: "Venezia", 28: "Padova", 29: "Rovigo"},
	"Friuli Venezia Giulia": {30: "Udine", 31: "Gorizia", 32: "Trieste", 93: "Pordenone"},
	"Emilia-Romagna": {
		33: "Piacenza", 34: "Parma", 35: "Reggio nell'Emilia", 36: "Modena", 37: "Bologna", 38: "Ferrara", 39: "Ravenna",
		40: "Forlì-Cesena", 99: "Rimini",
	},
	"Marche": {41: "Pesaro e Urbino", 42: "Ancona", 43: "Macerata", 44: "Ascoli Piceno", 109: "Fermo"},
	"Toscana": {
		45: "Massa Carrara", 46: "Lucca", 47: "Pistoia", 48: "Firenze", 49: "Livorno", 50: "Pisa", 51: "Arezzo", 52: "Siena",
		53: "Grosseto", 100: "Prato",
	},
	"Umbria":     {54: "Perugia", 55: "Terni"},
	"Lazio":      {56: "Viterbo", 57: "Rieti", 58: "Roma", 59: "Latina", 60: "Frosinone"},
	"Campania":   {61: "Caserta", 62: "Benevento", 63: "Napoli", 64: "Avellino", 65: "Salerno"},
	"Abruzzo":    {66: "L'Aquila", 67: "Teramo", 68: "Pescara", 69: "Chieti"},
	"Molise":     {70: "Campobasso", 94: "Isernia"},
	"Puglia":     {71: "Foggia", 72: "Bari", 73: "Taranto", 74: "Brindisi", 75: "Lecce", 110: "Barletta-Andria-Trani"},
	"Basilicata": {76: "Potenza", 77: "Matera"},
	"Calabria":   {78: "Cosenza", 79: "Catanzaro", 80: "Reggio di Calabria", 101: "Crotone", 102: "Vibo Valentia"},
	"Sicilia": {
		81: "Trapani", 82: "Palermo", 83: "Messina", 84: "Agrigento", 85: "Caltanissetta", 86: "Enna", 87: "Catania", 88: "Ragusa",
		89: "Siracusa",
	},
	"Sardegna": {
		90: "Sassari", 91: "Nuoro", 92: "Cagliari", 95: "Oristano", 104: "Olbia-Tempio", 105: "Ogliastra", 106: "Medio Campidano",
		107: "Carbonia-Iglesias", 111: "Sud Sardegna",
	},
}

// addProvince gives a commune the province and region that its ISTAT code tells, unless the table has those
// columns. The last three digits number the commune within its province. An unknown province goes by its code.
func addProvince(commune *Place) {
	if _, isCode := text.Code(commune.ID); !isCode || len(commune.ID) < 4 || len(commune.ID) > 6 {
		return
	}
	told := map[string]string{"province": commune.ID[:len(commune.ID)-3], "region": ""}
	code, _ := strconv.Atoi(told["province"])
	for region, provinces := range italianProvinces {
		if name, ok := provinces[code]; ok {
			told["province"] = name
			told["region"] = region
		}
	}
	for column, value := range told {
		if _, given := commune.Columns[column]; !given {
			commune.Columns[column] = value
		}
	}
}
